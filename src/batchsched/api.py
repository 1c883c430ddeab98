from batchsched.files.plant_file import read_plant as load_plant
