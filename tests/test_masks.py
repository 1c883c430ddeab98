from plants import library_plant, two_orders

from batchsched.earliest_due_date import edd
from batchsched.evaluation import evaluate
from batchsched.instances.loading import load_plant
from batchsched.masks import Turns
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Simulator


def first_turns(plant):
    return Turns(Simulator(plant, nominal_scenario(plant)).observe())


def test_an_order_that_would_strand_another_is_masked_even_if_it_is_due_first():
    plant = library_plant(
        two_orders() | {"cleaning": [{"from": "White", "to": "Black", "time": "forbidden"}]}
    )
    assert first_turns(plant).allowed(0).tolist() == [False, True, False]
    assert evaluate(plant, edd, nominal_scenario(plant)).completion.tolist() == [[7, 3]]


def test_an_order_that_an_earlier_unit_took_is_masked():
    turns = first_turns(load_plant("instance1"))
    assert 2 in turns.candidates(2)
    turns.choose(2, 0)
    assert 2 not in turns.candidates(2)
