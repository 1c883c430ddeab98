"""A column that a table needs and lacks. A header is suggested only if its cells support that."""

from collections import Counter
from collections.abc import Sequence

from batchsched.support.errors import Problems, listed
from batchsched_planner.files.columns import Layout, TableColumn
from batchsched_planner.files.layout.headers import columns_line
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.left_overs import contents, words
from batchsched_planner.files.left_overs.contents import Names, as_text, mostly
from batchsched_planner.files.values import measures


def number_the_orders(orders: Table, names: Names) -> bool:
    """Give orders that have no numbers names such as "Mint 2". True if that was done."""
    if orders.missing != ["order"]:
        return False
    for header, cells in orders.left_over.items():
        title = words.in_words(header)
        is_headed_so = words.AN_IDENTIFIER.search(title) and not words.BESIDE_THE_PLAN.search(title)
        if is_headed_so and None not in cells and _could_be_orders(cells, names):
            return False
    count: Counter[str] = Counter()
    for index, row in enumerate(orders.rows):
        product = as_text(row.cells.get("product", "order"))
        count[product] += 1
        orders.rows[index] = Row(row.place, row.cells | {"order": f"{product} {count[product]}"})
    orders.missing, orders.usable = [], True
    return True


def report_missing(table: Table, layout: Layout, names: Names, problems: Problems) -> None:
    if not table.missing:
        return
    or_a_rate = ", or give a rate" if "batch_time" in table.missing else ""
    sentences = [f"no column {listed(table.missing)}. Add it to the header{or_a_rate}."]
    columns = [column for column in layout.columns if column.name in table.missing]
    candidates = {
        column.name: [
            header
            for header, cells in table.left_over.items()
            if _could_be(column, layout, header, contents.sample(cells), names)
        ]
        for column in columns
    }
    claims = Counter(header for headers in candidates.values() for header in headers)
    for name, headers in candidates.items():
        if len(headers) == 1 and claims[headers[0]] == 1:
            line = columns_line(layout.name, name, headers[0])
            sentences.append(f'If "{headers[0]}" is {name}, add {line} to the table columns.')
        elif headers:
            line = columns_line(layout.name, name, "...")
            sentences.append(
                f"If {name} is one of {listed(headers)}, name it in the table columns: {line}."
            )
    if table.left_over and layout.name != "columns" and not claims:
        sentences.append("If it is there under another name, give that in the table columns.")
    problems.add(table.place, " ".join(sentences))


def _could_be(
    column: TableColumn, layout: Layout, header: str, cells: Sequence[object], names: Names
) -> bool:
    if not cells:
        return False
    title = words.in_words(header)
    are_units = mostly(lambda cell: as_text(cell) in names.units, cells)
    if column.name == "unit":
        return are_units
    if column.name == "order":
        if layout.name != "orders":
            return mostly(lambda cell: as_text(cell) in names.orders, cells)
        return _could_be_orders(cells, names) and not words.BESIDE_THE_PLAN.search(title)
    if column.kind == "name":
        return mostly(lambda cell: as_text(cell) in names.products, cells)
    if column.kind == "clock":
        return mostly(contents.is_time_of_day, cells)
    if column.kind == "days":
        return mostly(contents.are_days_of_the_week, cells)
    if column.kind == "moment" and mostly(contents.is_date, cells):
        return not words.NEVER_A_TIME_TO_PLAN_BY.search(title)
    _, unit = measures.split_header(header)
    units = {unit, *(measure.unit for cell in cells for measure in measures.split_cell(cell))}
    if any(measures.suits(each, column.kind) for each in units):
        return mostly(contents.is_quantity, cells)
    measures_something_else = any(measures.is_unit(each) for each in units)
    is_a_label = words.AN_IDENTIFIER.search(title) or words.A_UNIT.search(title)
    if measures_something_else or is_a_label or words.BESIDE_THE_PLAN.search(title):
        return False
    return mostly(contents.is_quantity, cells) and not (are_units and column.kind == "moment")


def _could_be_orders(cells: Sequence[object], names: Names) -> bool:
    texts = [as_text(cell) for cell in cells]
    are_other_names = mostly(lambda text: text in names.units or text in names.products, texts)
    are_distinct = 2 * len(set(texts)) > len(texts)
    return are_distinct and not are_other_names and not mostly(contents.is_date, cells[:50])
