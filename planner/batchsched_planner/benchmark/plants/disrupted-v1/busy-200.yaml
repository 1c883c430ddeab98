# From the generator that `learned` is trained on, with a seed of its own. It is fully loaded, its
# units fail, and three orders in ten are yet to come.
format: 1
settings:
  time_step: 1
  start: 2027-03-01 06:00
  demand_until: 198
  batch_time_spread: 1
  makespan_weight: 1
  cleaning_weight: 0
units:
  - {unit: U0, time_between_failures: 90.0, repair_time: 10}
  - {unit: U1, time_between_failures: 90.0, repair_time: 10}
  - {unit: U2, time_between_failures: 90.0, repair_time: 10}
  - {unit: U3, time_between_failures: 90.0, repair_time: 10}
  - {unit: U4, time_between_failures: 90.0, repair_time: 10}
  - {unit: U5, time_between_failures: 90.0, repair_time: 10}
  - {unit: U6, time_between_failures: 90.0, repair_time: 10}
  - {unit: U7, time_between_failures: 90.0, repair_time: 10}
  - {unit: U8, time_between_failures: 90.0, repair_time: 10}
  - {unit: U9, time_between_failures: 90.0, repair_time: 10}
recipes:
  - {product: P0, unit: U4, batch_size: 13, batch_time: 4}
  - {product: P0, unit: U0, batch_size: 9, batch_time: 5}
  - {product: P0, unit: U6, batch_size: 10, batch_time: 5}
  - {product: P0, unit: U3, batch_size: 13, batch_time: 6}
  - {product: P0, unit: U1, batch_size: 14, batch_time: 5}
  - {product: P1, unit: U6, batch_size: 14, batch_time: 4}
  - {product: P1, unit: U9, batch_size: 8, batch_time: 4}
  - {product: P1, unit: U5, batch_size: 12, batch_time: 3}
  - {product: P1, unit: U8, batch_size: 10, batch_time: 3}
  - {product: P1, unit: U1, batch_size: 11, batch_time: 4}
  - {product: P2, unit: U3, batch_size: 10, batch_time: 3}
  - {product: P2, unit: U7, batch_size: 13, batch_time: 5}
  - {product: P2, unit: U4, batch_size: 8, batch_time: 5}
  - {product: P2, unit: U0, batch_size: 10, batch_time: 5}
  - {product: P2, unit: U1, batch_size: 11, batch_time: 3}
  - {product: P3, unit: U3, batch_size: 11, batch_time: 4}
  - {product: P3, unit: U4, batch_size: 10, batch_time: 5}
  - {product: P3, unit: U1, batch_size: 14, batch_time: 6}
  - {product: P3, unit: U5, batch_size: 10, batch_time: 5}
  - {product: P3, unit: U0, batch_size: 14, batch_time: 3}
  - {product: P4, unit: U8, batch_size: 9, batch_time: 4}
  - {product: P4, unit: U5, batch_size: 13, batch_time: 3}
  - {product: P4, unit: U0, batch_size: 12, batch_time: 5}
  - {product: P4, unit: U3, batch_size: 14, batch_time: 5}
  - {product: P4, unit: U4, batch_size: 12, batch_time: 5}
  - {product: P5, unit: U1, batch_size: 13, batch_time: 5}
  - {product: P5, unit: U8, batch_size: 10, batch_time: 4}
  - {product: P5, unit: U5, batch_size: 11, batch_time: 3}
  - {product: P5, unit: U6, batch_size: 9, batch_time: 6}
  - {product: P5, unit: U4, batch_size: 12, batch_time: 6}
  - {product: P6, unit: U3, batch_size: 10, batch_time: 6}
  - {product: P6, unit: U0, batch_size: 13, batch_time: 5}
  - {product: P6, unit: U6, batch_size: 13, batch_time: 4}
  - {product: P6, unit: U8, batch_size: 12, batch_time: 3}
  - {product: P6, unit: U5, batch_size: 13, batch_time: 3}
  - {product: P7, unit: U1, batch_size: 9, batch_time: 6}
  - {product: P7, unit: U9, batch_size: 8, batch_time: 5}
  - {product: P7, unit: U8, batch_size: 11, batch_time: 6}
  - {product: P7, unit: U6, batch_size: 10, batch_time: 5}
  - {product: P7, unit: U2, batch_size: 10, batch_time: 5}
  - {product: P8, unit: U8, batch_size: 14, batch_time: 4}
  - {product: P8, unit: U2, batch_size: 9, batch_time: 4}
  - {product: P8, unit: U4, batch_size: 11, batch_time: 6}
  - {product: P8, unit: U3, batch_size: 11, batch_time: 6}
  - {product: P8, unit: U0, batch_size: 10, batch_time: 6}
  - {product: P9, unit: U6, batch_size: 10, batch_time: 6}
  - {product: P9, unit: U1, batch_size: 8, batch_time: 6}
  - {product: P9, unit: U9, batch_size: 14, batch_time: 6}
  - {product: P9, unit: U7, batch_size: 9, batch_time: 5}
  - {product: P9, unit: U2, batch_size: 11, batch_time: 6}
  - {product: P10, unit: U8, batch_size: 11, batch_time: 3}
  - {product: P10, unit: U0, batch_size: 13, batch_time: 3}
  - {product: P10, unit: U3, batch_size: 9, batch_time: 4}
  - {product: P10, unit: U5, batch_size: 14, batch_time: 3}
  - {product: P10, unit: U9, batch_size: 8, batch_time: 3}
  - {product: P11, unit: U8, batch_size: 10, batch_time: 5}
  - {product: P11, unit: U1, batch_size: 12, batch_time: 4}
  - {product: P11, unit: U7, batch_size: 10, batch_time: 3}
  - {product: P11, unit: U5, batch_size: 10, batch_time: 3}
  - {product: P11, unit: U3, batch_size: 8, batch_time: 3}
  - {product: P12, unit: U8, batch_size: 10, batch_time: 6}
  - {product: P12, unit: U5, batch_size: 11, batch_time: 5}
  - {product: P12, unit: U3, batch_size: 14, batch_time: 4}
  - {product: P12, unit: U9, batch_size: 8, batch_time: 6}
  - {product: P12, unit: U0, batch_size: 14, batch_time: 3}
  - {product: P13, unit: U6, batch_size: 8, batch_time: 4}
  - {product: P13, unit: U1, batch_size: 12, batch_time: 5}
  - {product: P13, unit: U2, batch_size: 14, batch_time: 4}
  - {product: P13, unit: U0, batch_size: 11, batch_time: 3}
  - {product: P13, unit: U5, batch_size: 8, batch_time: 4}
  - {product: P14, unit: U5, batch_size: 8, batch_time: 4}
  - {product: P14, unit: U1, batch_size: 11, batch_time: 5}
  - {product: P14, unit: U9, batch_size: 9, batch_time: 6}
  - {product: P14, unit: U4, batch_size: 13, batch_time: 6}
  - {product: P14, unit: U8, batch_size: 14, batch_time: 6}
  - {product: P15, unit: U4, batch_size: 12, batch_time: 4}
  - {product: P15, unit: U1, batch_size: 8, batch_time: 3}
  - {product: P15, unit: U2, batch_size: 13, batch_time: 4}
  - {product: P15, unit: U8, batch_size: 8, batch_time: 3}
  - {product: P15, unit: U5, batch_size: 11, batch_time: 4}
  - {product: P16, unit: U6, batch_size: 10, batch_time: 6}
  - {product: P16, unit: U4, batch_size: 9, batch_time: 5}
  - {product: P16, unit: U0, batch_size: 11, batch_time: 5}
  - {product: P16, unit: U3, batch_size: 13, batch_time: 3}
  - {product: P16, unit: U9, batch_size: 14, batch_time: 6}
  - {product: P17, unit: U6, batch_size: 13, batch_time: 6}
  - {product: P17, unit: U3, batch_size: 11, batch_time: 3}
  - {product: P17, unit: U8, batch_size: 12, batch_time: 5}
  - {product: P17, unit: U0, batch_size: 14, batch_time: 5}
  - {product: P17, unit: U9, batch_size: 8, batch_time: 5}
  - {product: P18, unit: U5, batch_size: 13, batch_time: 5}
  - {product: P18, unit: U0, batch_size: 12, batch_time: 4}
  - {product: P18, unit: U2, batch_size: 9, batch_time: 6}
  - {product: P18, unit: U9, batch_size: 11, batch_time: 4}
  - {product: P18, unit: U8, batch_size: 12, batch_time: 3}
  - {product: P19, unit: U8, batch_size: 10, batch_time: 6}
  - {product: P19, unit: U3, batch_size: 13, batch_time: 3}
  - {product: P19, unit: U4, batch_size: 8, batch_time: 3}
  - {product: P19, unit: U0, batch_size: 8, batch_time: 4}
  - {product: P19, unit: U1, batch_size: 12, batch_time: 3}
  - {product: P20, unit: U8, batch_size: 10, batch_time: 3}
  - {product: P20, unit: U3, batch_size: 11, batch_time: 3}
  - {product: P20, unit: U1, batch_size: 8, batch_time: 5}
  - {product: P20, unit: U4, batch_size: 8, batch_time: 5}
  - {product: P20, unit: U6, batch_size: 8, batch_time: 6}
  - {product: P21, unit: U0, batch_size: 14, batch_time: 4}
  - {product: P21, unit: U3, batch_size: 8, batch_time: 5}
  - {product: P21, unit: U6, batch_size: 8, batch_time: 6}
  - {product: P21, unit: U9, batch_size: 10, batch_time: 6}
  - {product: P21, unit: U1, batch_size: 14, batch_time: 3}
  - {product: P22, unit: U4, batch_size: 12, batch_time: 6}
  - {product: P22, unit: U0, batch_size: 14, batch_time: 6}
  - {product: P22, unit: U1, batch_size: 12, batch_time: 4}
  - {product: P22, unit: U3, batch_size: 14, batch_time: 4}
  - {product: P22, unit: U7, batch_size: 13, batch_time: 3}
  - {product: P23, unit: U5, batch_size: 11, batch_time: 6}
  - {product: P23, unit: U3, batch_size: 10, batch_time: 3}
  - {product: P23, unit: U6, batch_size: 10, batch_time: 4}
  - {product: P23, unit: U4, batch_size: 9, batch_time: 4}
  - {product: P23, unit: U7, batch_size: 8, batch_time: 6}
orders:
  - {order: O0, product: P1, size: 32, due: 213, weight: 2}
  - {order: O1, product: P12, size: 26, due: 125, weight: 3}
  - {order: O2, product: P13, size: 17, due: 174, weight: 2}
  - {order: O3, product: P10, size: 11, due: 124, weight: 3}
  - {order: O4, product: P23, size: 35, due: 127, weight: 2}
  - {order: O5, product: P5, size: 12, due: 213, weight: 1, release: 16}
  - {order: O6, product: P13, size: 14, due: 219, weight: 1, release: 147}
  - {order: O7, product: P16, size: 25, due: 227, weight: 1, release: 29}
  - {order: O8, product: P7, size: 20, due: 83, weight: 1, release: 3}
  - {order: O9, product: P17, size: 31, due: 156, weight: 1}
  - {order: O10, product: P9, size: 23, due: 68, weight: 3}
  - {order: O11, product: P16, size: 13, due: 221, weight: 3, release: 78}
  - {order: O12, product: P18, size: 24, due: 108, weight: 2}
  - {order: O13, product: P22, size: 32, due: 94, weight: 3}
  - {order: O14, product: P7, size: 16, due: 185, weight: 2, release: 2}
  - {order: O15, product: P7, size: 35, due: 218, weight: 1}
  - {order: O16, product: P17, size: 31, due: 74, weight: 3}
  - {order: O17, product: P10, size: 32, due: 240, weight: 1, release: 134}
  - {order: O18, product: P20, size: 18, due: 177, weight: 2}
  - {order: O19, product: P9, size: 13, due: 110, weight: 1}
  - {order: O20, product: P19, size: 17, due: 204, weight: 3, release: 117}
  - {order: O21, product: P4, size: 22, due: 110, weight: 1, release: 16}
  - {order: O22, product: P7, size: 32, due: 191, weight: 2}
  - {order: O23, product: P21, size: 33, due: 60, weight: 2}
  - {order: O24, product: P10, size: 25, due: 115, weight: 3}
  - {order: O25, product: P8, size: 17, due: 51, weight: 2}
  - {order: O26, product: P18, size: 25, due: 177, weight: 1}
  - {order: O27, product: P7, size: 22, due: 108, weight: 1}
  - {order: O28, product: P16, size: 32, due: 137, weight: 3}
  - {order: O29, product: P0, size: 24, due: 216, weight: 3, release: 87}
  - {order: O30, product: P2, size: 15, due: 135, weight: 2}
  - {order: O31, product: P7, size: 33, due: 85, weight: 3}
  - {order: O32, product: P13, size: 31, due: 73, weight: 2}
  - {order: O33, product: P8, size: 18, due: 69, weight: 1}
  - {order: O34, product: P22, size: 14, due: 186, weight: 1, release: 32}
  - {order: O35, product: P4, size: 34, due: 61, weight: 2}
  - {order: O36, product: P6, size: 10, due: 162, weight: 1}
  - {order: O37, product: P22, size: 26, due: 230, weight: 3, release: 31}
  - {order: O38, product: P11, size: 14, due: 159, weight: 2}
  - {order: O39, product: P1, size: 31, due: 135, weight: 3}
  - {order: O40, product: P15, size: 31, due: 123, weight: 1}
  - {order: O41, product: P21, size: 22, due: 231, weight: 1, release: 2}
  - {order: O42, product: P19, size: 16, due: 47, weight: 2}
  - {order: O43, product: P13, size: 22, due: 226, weight: 3}
  - {order: O44, product: P1, size: 35, due: 189, weight: 2, release: 38}
  - {order: O45, product: P18, size: 27, due: 231, weight: 3, release: 53}
  - {order: O46, product: P16, size: 19, due: 64, weight: 3}
  - {order: O47, product: P4, size: 22, due: 241, weight: 2, release: 106}
  - {order: O48, product: P5, size: 10, due: 130, weight: 3}
  - {order: O49, product: P11, size: 29, due: 49, weight: 3}
  - {order: O50, product: P14, size: 28, due: 81, weight: 3, release: 4}
  - {order: O51, product: P11, size: 19, due: 48, weight: 1}
  - {order: O52, product: P21, size: 15, due: 64, weight: 3}
  - {order: O53, product: P0, size: 19, due: 131, weight: 2}
  - {order: O54, product: P1, size: 26, due: 210, weight: 1}
  - {order: O55, product: P2, size: 35, due: 238, weight: 2, release: 127}
  - {order: O56, product: P15, size: 11, due: 99, weight: 3}
  - {order: O57, product: P3, size: 15, due: 188, weight: 1, release: 93}
  - {order: O58, product: P15, size: 29, due: 196, weight: 3, release: 87}
  - {order: O59, product: P7, size: 28, due: 72, weight: 2}
  - {order: O60, product: P8, size: 24, due: 218, weight: 2, release: 135}
  - {order: O61, product: P10, size: 29, due: 136, weight: 2, release: 70}
  - {order: O62, product: P19, size: 27, due: 54, weight: 2}
  - {order: O63, product: P13, size: 21, due: 96, weight: 3}
  - {order: O64, product: P7, size: 15, due: 133, weight: 1}
  - {order: O65, product: P14, size: 17, due: 175, weight: 2, release: 94}
  - {order: O66, product: P19, size: 25, due: 218, weight: 2, release: 57}
  - {order: O67, product: P13, size: 29, due: 233, weight: 3, release: 101}
  - {order: O68, product: P1, size: 20, due: 190, weight: 3, release: 101}
  - {order: O69, product: P20, size: 11, due: 204, weight: 1}
  - {order: O70, product: P21, size: 32, due: 211, weight: 2, release: 109}
  - {order: O71, product: P20, size: 13, due: 147, weight: 2}
  - {order: O72, product: P4, size: 21, due: 89, weight: 2}
  - {order: O73, product: P10, size: 28, due: 173, weight: 1, release: 58}
  - {order: O74, product: P0, size: 35, due: 49, weight: 3}
  - {order: O75, product: P14, size: 20, due: 155, weight: 1}
  - {order: O76, product: P1, size: 23, due: 237, weight: 3}
  - {order: O77, product: P13, size: 25, due: 205, weight: 1, release: 124}
  - {order: O78, product: P11, size: 24, due: 146, weight: 1, release: 26}
  - {order: O79, product: P18, size: 26, due: 174, weight: 1, release: 97}
  - {order: O80, product: P19, size: 13, due: 141, weight: 3}
  - {order: O81, product: P13, size: 18, due: 202, weight: 2, release: 75}
  - {order: O82, product: P19, size: 35, due: 229, weight: 1}
  - {order: O83, product: P8, size: 12, due: 77, weight: 3}
  - {order: O84, product: P18, size: 31, due: 199, weight: 3, release: 91}
  - {order: O85, product: P14, size: 30, due: 83, weight: 1}
  - {order: O86, product: P8, size: 16, due: 94, weight: 2}
  - {order: O87, product: P19, size: 19, due: 96, weight: 1}
  - {order: O88, product: P22, size: 11, due: 121, weight: 3, release: 41}
  - {order: O89, product: P12, size: 19, due: 172, weight: 3, release: 102}
  - {order: O90, product: P6, size: 12, due: 204, weight: 2, release: 11}
  - {order: O91, product: P10, size: 22, due: 102, weight: 1}
  - {order: O92, product: P4, size: 34, due: 152, weight: 2, release: 65}
  - {order: O93, product: P23, size: 28, due: 240, weight: 3, release: 53}
  - {order: O94, product: P15, size: 22, due: 66, weight: 1}
  - {order: O95, product: P16, size: 15, due: 189, weight: 3, release: 63}
  - {order: O96, product: P3, size: 27, due: 64, weight: 2}
  - {order: O97, product: P23, size: 17, due: 80, weight: 3}
  - {order: O98, product: P15, size: 20, due: 77, weight: 1}
  - {order: O99, product: P9, size: 22, due: 128, weight: 2, release: 31}
  - {order: O100, product: P12, size: 25, due: 58, weight: 3}
  - {order: O101, product: P8, size: 29, due: 78, weight: 3}
  - {order: O102, product: P3, size: 27, due: 215, weight: 3, release: 21}
  - {order: O103, product: P6, size: 20, due: 140, weight: 2}
  - {order: O104, product: P13, size: 25, due: 162, weight: 3, release: 81}
  - {order: O105, product: P16, size: 24, due: 48, weight: 3}
  - {order: O106, product: P23, size: 14, due: 87, weight: 2}
  - {order: O107, product: P16, size: 31, due: 141, weight: 3}
  - {order: O108, product: P6, size: 10, due: 166, weight: 2, release: 51}
  - {order: O109, product: P0, size: 24, due: 152, weight: 1, release: 30}
  - {order: O110, product: P0, size: 25, due: 200, weight: 3, release: 105}
  - {order: O111, product: P13, size: 20, due: 211, weight: 3, release: 76}
  - {order: O112, product: P22, size: 10, due: 162, weight: 3, release: 11}
  - {order: O113, product: P7, size: 18, due: 112, weight: 2}
  - {order: O114, product: P22, size: 22, due: 57, weight: 1}
  - {order: O115, product: P23, size: 13, due: 45, weight: 2}
  - {order: O116, product: P6, size: 16, due: 68, weight: 3}
  - {order: O117, product: P3, size: 29, due: 114, weight: 3, release: 39}
  - {order: O118, product: P5, size: 11, due: 88, weight: 3, release: 12}
  - {order: O119, product: P3, size: 16, due: 191, weight: 2, release: 11}
  - {order: O120, product: P0, size: 24, due: 198, weight: 3}
  - {order: O121, product: P23, size: 28, due: 203, weight: 1, release: 107}
  - {order: O122, product: P13, size: 33, due: 87, weight: 1, release: 2}
  - {order: O123, product: P23, size: 35, due: 215, weight: 3, release: 42}
  - {order: O124, product: P6, size: 26, due: 101, weight: 1, release: 20}
  - {order: O125, product: P4, size: 11, due: 228, weight: 2, release: 65}
  - {order: O126, product: P21, size: 10, due: 66, weight: 1}
  - {order: O127, product: P7, size: 10, due: 138, weight: 3, release: 50}
  - {order: O128, product: P1, size: 22, due: 191, weight: 2}
  - {order: O129, product: P13, size: 16, due: 98, weight: 2}
  - {order: O130, product: P1, size: 26, due: 105, weight: 1}
  - {order: O131, product: P1, size: 22, due: 55, weight: 3}
  - {order: O132, product: P16, size: 11, due: 148, weight: 1, release: 66}
  - {order: O133, product: P5, size: 19, due: 224, weight: 1, release: 10}
  - {order: O134, product: P12, size: 21, due: 211, weight: 2, release: 7}
  - {order: O135, product: P1, size: 28, due: 105, weight: 1}
  - {order: O136, product: P21, size: 33, due: 130, weight: 1, release: 39}
  - {order: O137, product: P3, size: 35, due: 56, weight: 1}
  - {order: O138, product: P13, size: 34, due: 92, weight: 3}
  - {order: O139, product: P11, size: 33, due: 127, weight: 2, release: 30}
cleaning:
  P0: {P0: 0, P1: forbidden, P2: 3, P3: 4, P4: 2, P5: 5, P6: 2, P7: 1, P8: 3, P9: 1, P10: 6, P11: 6, P12: forbidden, P13: 6, P14: 2, P15: 4, P16: 4, P17: 6, P18: 4, P19: 4, P20: 1, P21: 3, P22: 1, P23: 6}
  P1: {P0: 4, P1: 0, P2: 3, P3: 3, P4: 2, P5: 1, P6: 2, P7: 2, P8: 3, P9: 4, P10: 6, P11: forbidden, P12: 3, P13: 1, P14: 3, P15: 1, P16: 6, P17: 2, P18: 5, P19: 3, P20: 4, P21: 1, P22: 3, P23: 5}
  P2: {P0: forbidden, P1: 1, P2: 0, P3: 4, P4: 1, P5: 4, P6: forbidden, P7: 5, P8: 5, P9: 4, P10: 5, P11: 2, P12: 4, P13: 3, P14: 2, P15: 5, P16: 3, P17: 5, P18: 6, P19: forbidden, P20: 5, P21: 1, P22: 4, P23: 4}
  P3: {P0: 4, P1: 6, P2: 3, P3: 0, P4: 2, P5: 3, P6: 2, P7: forbidden, P8: 3, P9: 5, P10: 1, P11: 3, P12: 3, P13: 3, P14: 1, P15: 2, P16: 6, P17: 5, P18: 6, P19: 1, P20: 4, P21: 4, P22: 4, P23: 3}
  P4: {P0: 2, P1: 2, P2: 4, P3: 6, P4: 0, P5: 4, P6: 4, P7: 5, P8: 1, P9: 2, P10: 6, P11: 5, P12: 3, P13: 4, P14: 6, P15: forbidden, P16: 4, P17: 4, P18: 3, P19: 4, P20: 5, P21: 6, P22: 5, P23: 2}
  P5: {P0: 2, P1: 3, P2: 4, P3: 1, P4: 3, P5: 0, P6: 2, P7: 4, P8: 4, P9: 3, P10: 3, P11: 5, P12: 4, P13: 3, P14: 3, P15: forbidden, P16: 2, P17: 3, P18: 3, P19: 3, P20: forbidden, P21: 6, P22: 6, P23: forbidden}
  P6: {P0: 2, P1: forbidden, P2: 2, P3: 6, P4: 3, P5: 5, P6: 0, P7: 1, P8: 6, P9: 5, P10: 3, P11: 6, P12: 2, P13: 5, P14: 6, P15: 4, P16: 4, P17: 1, P18: 5, P19: 1, P20: 1, P21: 6, P22: 2, P23: 3}
  P7: {P0: 4, P1: 6, P2: forbidden, P3: 5, P4: 6, P5: 3, P6: 6, P7: 0, P8: 3, P9: forbidden, P10: 5, P11: 3, P12: 2, P13: 6, P14: 5, P15: 1, P16: 6, P17: 1, P18: 3, P19: 2, P20: 1, P21: 3, P22: 4, P23: 3}
  P8: {P0: 2, P1: 6, P2: 1, P3: 5, P4: 5, P5: 1, P6: 1, P7: 3, P8: 0, P9: 6, P10: 6, P11: 1, P12: 5, P13: 5, P14: 6, P15: 5, P16: 3, P17: 1, P18: 3, P19: 3, P20: 4, P21: 5, P22: 5, P23: 1}
  P9: {P0: 6, P1: 2, P2: 2, P3: 1, P4: 3, P5: 5, P6: 2, P7: 5, P8: 1, P9: 0, P10: 2, P11: 6, P12: 2, P13: 4, P14: 1, P15: 4, P16: 2, P17: 4, P18: 1, P19: 2, P20: 6, P21: 5, P22: 2, P23: 5}
  P10: {P0: 4, P1: 3, P2: 1, P3: 6, P4: 3, P5: 3, P6: 3, P7: 2, P8: forbidden, P9: 2, P10: 0, P11: 2, P12: 1, P13: 2, P14: 2, P15: 4, P16: 4, P17: 2, P18: 2, P19: 1, P20: 6, P21: forbidden, P22: 5, P23: 6}
  P11: {P0: 6, P1: 2, P2: 4, P3: 6, P4: 1, P5: 2, P6: 2, P7: 3, P8: 4, P9: 1, P10: 4, P11: 0, P12: 4, P13: 1, P14: 1, P15: 1, P16: 5, P17: 4, P18: 4, P19: 2, P20: 6, P21: 1, P22: 1, P23: 2}
  P12: {P0: 6, P1: 4, P2: 1, P3: 3, P4: 2, P5: 1, P6: 1, P7: 3, P8: 1, P9: 2, P10: 5, P11: 4, P12: 0, P13: 4, P14: 2, P15: 6, P16: 5, P17: 4, P18: 3, P19: 1, P20: 3, P21: 1, P22: 3, P23: 2}
  P13: {P0: 2, P1: 1, P2: 3, P3: 1, P4: 5, P5: 6, P6: 6, P7: 1, P8: 3, P9: forbidden, P10: 4, P11: 2, P12: 1, P13: 0, P14: 6, P15: 4, P16: forbidden, P17: 1, P18: 5, P19: 5, P20: 2, P21: 4, P22: 6, P23: 5}
  P14: {P0: 4, P1: 3, P2: 1, P3: 1, P4: 4, P5: 2, P6: 6, P7: 4, P8: 6, P9: 6, P10: 3, P11: 1, P12: 1, P13: 5, P14: 0, P15: 2, P16: 3, P17: 5, P18: 1, P19: 6, P20: 1, P21: 5, P22: 1, P23: 2}
  P15: {P0: 2, P1: 1, P2: 1, P3: 2, P4: 4, P5: 2, P6: 1, P7: forbidden, P8: 4, P9: 1, P10: 6, P11: 5, P12: 1, P13: 2, P14: 5, P15: 0, P16: 3, P17: 6, P18: 4, P19: 4, P20: 2, P21: 4, P22: forbidden, P23: 3}
  P16: {P0: forbidden, P1: 5, P2: 3, P3: 6, P4: 4, P5: 4, P6: 4, P7: 6, P8: 4, P9: 2, P10: forbidden, P11: 5, P12: 4, P13: 4, P14: 3, P15: 4, P16: 0, P17: 5, P18: 6, P19: 4, P20: 3, P21: 2, P22: 2, P23: 4}
  P17: {P0: 2, P1: 2, P2: 6, P3: 6, P4: 1, P5: 3, P6: 4, P7: 1, P8: 1, P9: 4, P10: 6, P11: 1, P12: 2, P13: 4, P14: forbidden, P15: 3, P16: 4, P17: 0, P18: 5, P19: 2, P20: 3, P21: 6, P22: 5, P23: 6}
  P18: {P0: 3, P1: 1, P2: 6, P3: 3, P4: 1, P5: 5, P6: 4, P7: 5, P8: 5, P9: 5, P10: 4, P11: 1, P12: 1, P13: 5, P14: 2, P15: 3, P16: 5, P17: 2, P18: 0, P19: 5, P20: 1, P21: 1, P22: 6, P23: 1}
  P19: {P0: 6, P1: 3, P2: 5, P3: 4, P4: 4, P5: 1, P6: 1, P7: 3, P8: 2, P9: 2, P10: 3, P11: 1, P12: 2, P13: 1, P14: 5, P15: 2, P16: 2, P17: 5, P18: 1, P19: 0, P20: 1, P21: 6, P22: 3, P23: 4}
  P20: {P0: 6, P1: 5, P2: 4, P3: 6, P4: 5, P5: 5, P6: 5, P7: 6, P8: 3, P9: 6, P10: 2, P11: 5, P12: 1, P13: 5, P14: 2, P15: 2, P16: 1, P17: 5, P18: 5, P19: 6, P20: 0, P21: 5, P22: 1, P23: 5}
  P21: {P0: 4, P1: 4, P2: 5, P3: 2, P4: 6, P5: 4, P6: 4, P7: 4, P8: 5, P9: 3, P10: 4, P11: 4, P12: 4, P13: 2, P14: 1, P15: 6, P16: 4, P17: 4, P18: 1, P19: forbidden, P20: 2, P21: 0, P22: 3, P23: 5}
  P22: {P0: forbidden, P1: 2, P2: 2, P3: 2, P4: 4, P5: 5, P6: 1, P7: 5, P8: 5, P9: 3, P10: 5, P11: 2, P12: 6, P13: 1, P14: 3, P15: 6, P16: 6, P17: 6, P18: 5, P19: 6, P20: 5, P21: 6, P22: 0, P23: forbidden}
  P23: {P0: 5, P1: 4, P2: 4, P3: 5, P4: forbidden, P5: 6, P6: 6, P7: 4, P8: 1, P9: 6, P10: 3, P11: 5, P12: 5, P13: forbidden, P14: 2, P15: 5, P16: 4, P17: 6, P18: 5, P19: 4, P20: 6, P21: 6, P22: 1, P23: 0}
demand:
  - {product: P0, size: 25, weight: 3, lead_time: 41, every: 26.4}
  - {product: P1, size: 21, weight: 1, lead_time: 41, every: 26.4}
  - {product: P2, size: 24, weight: 3, lead_time: 48, every: 26.4}
  - {product: P3, size: 27, weight: 3, lead_time: 41, every: 26.4}
  - {product: P4, size: 34, weight: 2, lead_time: 22, every: 26.4}
  - {product: P5, size: 28, weight: 1, lead_time: 37, every: 26.4}
  - {product: P6, size: 30, weight: 1, lead_time: 34, every: 26.4}
  - {product: P7, size: 33, weight: 3, lead_time: 50, every: 26.4}
