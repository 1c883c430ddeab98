"""Plants with stages, waits, washes and crews, and their costs and optima by counting hours.

This follows the rules as docs/files.md states them. No code is the library's.
"""

import math
from copy import copy
from typing import NamedTuple

import numpy as np
from hour_by_hour import cleaning_between, working_hours

CREW_SHIFTS = [
    ("Mon-Sun", "07:00", "09:00"),
    ("Mon-Fri", "05:00", "14:00"),
    ("Thu-Sun", "21:00", "08:00"),
]


def multi_stage_document(seed, most_tasks=8):
    """Each rule is in some plants and not in others, so that it is met both alone and mixed."""
    rng = np.random.default_rng([seed, 8])

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    def one_in(count):
        return draw(1, count) == 1

    units, crews = [], [{"crew": "Day", "size": 1 + one_in(4)}, {"crew": "Other"}]
    has_crews = not one_in(3)
    for name in "ABCD"[: draw(2, 4)]:
        unit = {"unit": name, "release": draw(0, 1) * draw(0, 9)}
        unit |= {} if one_in(4) else {"last_product": f"P{draw(0, 3)}"}
        unit |= {"wash_every": draw(6, 12), "wash_time": draw(1, 4)} if one_in(2) else {}
        unit |= {"crew": crews[one_in(6)]["crew"]} if has_crews and not one_in(6) else {}
        units.append(unit)
    names = [unit["unit"] for unit in units]

    recipes, most_stages = [], [1, 2, 2, 3, 3][draw(0, 4)]
    stage_counts = {f"P{n}": max(draw(1, most_stages), draw(1, most_stages)) for n in range(4)}
    for n, (product, count) in enumerate(stage_counts.items()):
        for stage in range(1, count + 1):
            for unit in rng.permutation(names).tolist()[: draw(1, 2)]:
                recipe = {"product": product, "unit": unit, "family": ["Light", "Dark"][n % 2]}
                recipe |= {"stage": 10 * stage} if most_stages > 1 else {}
                recipe |= {
                    "setup_time": one_in(3) * draw(1, 2),
                    "wait_after": one_in(2) * draw(1, 7),
                }
                batches = {"batch_size": draw(2, 4), "batch_time": draw(2, 6)}
                recipes.append(recipe | ({"rate": draw(1, 3) / 2} if one_in(4) else batches))

    orders, room = [], most_tasks - one_in(2) * draw(0, 3)
    while fitting := [product for product, count in stage_counts.items() if count <= room]:
        product = fitting[draw(0, len(fitting) - 1)]
        room -= stage_counts[product]
        order = {"order": f"O{len(orders)}", "product": product, "size": draw(2, 9)}
        order |= {"due": draw(-5, 120), "release": one_in(3) * draw(0, 30), "weight": draw(0, 3)}
        own = [recipe for recipe in recipes if recipe["product"] == product]
        if one_in(8):
            order["deadline"] = draw(80, 200)
        if one_in(6):
            order["unit"] = own[draw(0, len(own) - 1)]["unit"]
        elif one_in(15):
            order |= {"unit": own[0]["unit"], "fixed_start": 72 + draw(0, 6)}
        if orders and one_in(4):
            earlier = rng.permutation([each["order"] for each in orders]).tolist()
            order["after"] = ", ".join(earlier[: draw(1, 2)])
        orders.append(order)

    days = {"days": "Mon-Fri", "from": "06:00", "to": "22:00"}
    nights = {"unit": names[-1], "days": "Sat-Thu", "from": "20:00", "to": "10:00"}
    stopped = {"unit": "A", "start": (at := draw(0, 30)), "end": at + draw(1, 9)}
    document = {
        "settings": {"time_step": 1, "start": "2027-03-26 05:00 Europe/Berlin"}
        | {"pause": ["anywhere", "between_batches"][draw(0, 1)]}
        | {"cleaning_weight": draw(0, 2), "makespan_weight": draw(0, 2)},
        "units": units,
        "crews": [crew for crew in crews if any(u.get("crew") == crew["crew"] for u in units)],
        "recipes": recipes,
        "orders": [orders[n] for n in rng.permutation(len(orders))],
        "cleaning": [
            {"from": "*", "to": "*", "time": draw(0, 3)},
            {"from": "Dark", "to": "Light", "time": draw(2, 5)},
            {"from": "P1", "to": "P2", "time": "forbidden"},
            {"from": "*", "to": "P3", "time": draw(0, 3), "unit": "A"},
        ],
        "shifts": [[], [], [days], [days, nights], [nights]][draw(0, 4)],
        "downtime": [stopped][: draw(0, 1)],
    }
    for crew in document["crews"]:
        if one_in(2):  # Each of these meets both the days and the nights.
            days, begins, ends = CREW_SHIFTS[draw(0, len(CREW_SHIFTS) - 1)]
            shift = {"crew": crew["crew"], "days": days, "from": begins, "to": ends}
            document["shifts"].append(shift)
    for _ in range(draw(0, 4) * has_crews):
        name, at = names[draw(0, len(names) - 1)], draw(1, 20)
        document["downtime"].append({"unit": name, "start": at, "end": at + draw(1, 6)})
    return document


class Task(NamedTuple):
    order: dict
    recipes: dict  # by the units that it may use
    waits_for: list  # the numbers of tasks
    is_first: bool
    is_last: bool


def tasks_of(document):
    """Order by order, and within an order stage by stage."""
    tasks, last_task = [], {}
    for order in document["orders"]:
        own = [recipe for recipe in document["recipes"] if recipe["product"] == order["product"]]
        stages = sorted({recipe.get("stage", 0) for recipe in own})
        for stage in stages:
            recipes = {recipe["unit"]: recipe for recipe in own if recipe.get("stage", 0) == stage}
            if order.get("unit") in recipes:
                recipes = {order["unit"]: recipes[order["unit"]]}
            is_first, is_last = stage == stages[0], stage == stages[-1]
            tasks.append(
                Task(order, recipes, [] if is_first else [len(tasks) - 1], is_first, is_last)
            )
        last_task[order["order"]] = len(tasks) - 1
    for task in tasks:
        if task.is_first and "after" in task.order:
            task.waits_for.extend(last_task[name] for name in task.order["after"].split(", "))
    return tasks


class Hour(NamedTuple):
    """One working hour that a unit still has to spend."""

    task: int
    cleans: bool = False
    unbroken: int = 1  # It begins only if so many working hours lie ahead without a break.
    starts_task: bool = False


class RunState:
    """The plant at the beginning of an hour."""

    def __init__(self, document):
        self.document, self.settings = document, document["settings"]
        self.tasks = tasks_of(document)
        self.units = {unit["unit"]: unit for unit in document["units"]}
        for_units = document | {"shifts": [row for row in document["shifts"] if "crew" not in row]}
        self.works = {name: working_hours(for_units, name) for name in self.units}
        self.is_on_duty = {}
        for crew in (crew["crew"] for crew in document["crews"]):
            own = [row for row in document["shifts"] if row.get("crew") == crew]
            self.is_on_duty[crew] = working_hours({"shifts": own, "downtime": []}, crew)
        self.hour, self.cleaning, self.is_broken = 0, 0, False
        self.to_do = dict.fromkeys(self.units, ())
        self.since_wash = dict.fromkeys(self.units, 0)
        self.last_product = {name: unit.get("last_product") for name, unit in self.units.items()}
        self.idle_hands = {crew["crew"]: crew.get("size", 1) for crew in document["crews"]}
        self.untaken = set(range(len(self.tasks)))
        self.closed = set()  # units that take no more tasks
        self.asking, self.served = [], set()  # units, of which the first asked first
        self.dirty = []  # units that need their crew, of which the first has needed it longest
        self.completion = {}

    def branch(self):
        twin = copy(self)
        for name in CHANGING:
            setattr(twin, name, copy(getattr(self, name)))
        return twin

    def take(self, name, number):
        """The unit learns its next task, or with None that there is none."""
        if number is None:
            self.closed.add(name)
            self.is_broken |= any(self.closed >= set(self.tasks[n].recipes) for n in self.untaken)
            return
        self.untaken.remove(number)
        order, recipe = self.tasks[number].order, self.tasks[number].recipes[name]
        before, self.last_product[name] = self.last_product[name], order["product"]
        cleaning = cleaning_between(self.document, name, before, order["product"]) if before else 0
        if cleaning == "forbidden":
            self.is_broken = True
            return
        if "rate" in recipe:  # A run can pause after any hour, as if each were a batch.
            length, count = 1, math.ceil(order["size"] / recipe["rate"])
        else:
            length, count = recipe["batch_time"], math.ceil(order["size"] / recipe["batch_size"])
        limit = self.units[name].get("wash_every", math.inf)
        wash = self.units[name].get("wash_time", math.inf)
        if self.since_wash[name] + length > limit:
            cleaning = max(cleaning, wash)
        if cleaning >= wash:
            self.since_wash[name] = 0

        work = [Hour(number)] * recipe["setup_time"]
        unbroken = length if self.settings["pause"] == "between_batches" else 1
        for _ in range(count):
            if self.since_wash[name] + length > limit:
                work += [Hour(number, cleans=True)] * wash
                self.since_wash[name] = 0
            work += [Hour(number, unbroken=unbroken)] + [Hour(number)] * (length - 1)
            self.since_wash[name] += length
        work[0] = work[0]._replace(starts_task=True)
        self.to_do[name] = (*[Hour(number, cleans=True)] * cleaning, *work)
        self.cleaning += sum(hour.cleans for hour in self.to_do[name])

    def free_unit(self):
        """Lets hours pass until a unit needs its next task. None once all is done, or stuck."""
        while not self.is_broken:
            for name, hours in self.to_do.items():
                if not hours and name not in self.closed:
                    return name
            if not any(self.to_do.values()):
                break
            if all(self._is_held_up(hours[0]) for hours in self.to_do.values() if hours):
                self.is_broken = True  # The units wait for each other.
            self._send_crews()
            for name, hours in self.to_do.items():
                if hours and self._may_spend(name, hours[0]):
                    self._spend(name)
            self.hour += 1
        return None

    def cost(self):
        """Before all is done, this is the least that the cost can still be."""
        ends = [self.completion.get(n, self.hour) for n in range(len(self.tasks))]
        cost = self.settings["makespan_weight"] * max(ends)
        cost += self.settings["cleaning_weight"] * self.cleaning
        for task, end in zip(self.tasks, ends, strict=True):
            if task.is_last:
                cost += task.order["weight"] * max(end - task.order["due"], 0)
                cost += math.inf if end > task.order.get("deadline", end) else 0
        return math.inf if self.is_broken else cost

    def _is_held_up(self, hour):
        earlier = self.tasks[hour.task].waits_for
        return hour.starts_task and any(n not in self.completion for n in earlier)

    def _send_crews(self):
        for name, hours in self.to_do.items():
            needs_crew = hours and hours[0].cleans and "crew" in self.units[name]
            if needs_crew and name not in self.dirty:
                self.dirty.append(name)
        for name in self.dirty:
            crew = self.units[name]["crew"]
            if self.works[name](self.hour) and self.is_on_duty[crew](self.hour):
                if name not in self.served and name not in self.asking:
                    self.asking.append(name)
            elif name in self.served:
                self.served.remove(name)
                self.idle_hands[crew] += 1
            elif name in self.asking:
                self.asking.remove(name)
        for name in list(self.asking):
            if self.idle_hands[crew := self.units[name]["crew"]]:
                self.idle_hands[crew] -= 1
                self.asking.remove(name)
                self.served.add(name)

    def _may_spend(self, name, hour):
        if name in self.dirty and name not in self.served:
            return False
        if hour.starts_task:
            task = self.tasks[hour.task]
            ready = [self.units[name]["release"], task.order["release"]]
            ready += [task.order.get("fixed_start", 0)]
            ready += [self.completion.get(n, math.inf) for n in task.waits_for]
            if self.hour < max(ready):
                return False
        return all(self.works[name](self.hour + n) for n in range(hour.unbroken))

    def _spend(self, name):
        hour, rest = self.to_do[name][0], self.to_do[name][1:]
        task, self.to_do[name] = self.tasks[hour.task], rest
        if hour.starts_task and task.is_first:
            self.is_broken |= self.hour != task.order.get("fixed_start", self.hour)
        if name in self.served and not rest[0].cleans:
            self.served.remove(name)
            self.dirty.remove(name)
            self.idle_hands[self.units[name]["crew"]] += 1
        if not rest:
            self.completion[hour.task] = self.hour + 1 + task.recipes[name]["wait_after"]


CHANGING = (
    *("to_do", "since_wash", "last_product", "idle_hands", "untaken"),
    *("closed", "asking", "served", "dirty", "completion"),
)


def played(document, sequences):
    """The run state once each unit has made its sequence of tasks."""
    run_state = RunState(document)
    queues = {name: iter(tasks) for name, tasks in zip(run_state.units, sequences, strict=True)}
    while name := run_state.free_unit():
        run_state.take(name, next(queues[name], None))
    return run_state


def least_cost(document):
    """Tries every next task whenever a unit is free. Infinite if no schedule keeps every rule."""

    def best_below(run_state, best):
        name = run_state.free_unit()
        if name is None or run_state.cost() >= best:
            return min(best, run_state.cost())
        for number in [
            *(n for n in sorted(run_state.untaken) if name in run_state.tasks[n].recipes),
            None,
        ]:
            twin = run_state.branch()
            twin.take(name, number)
            best = best_below(twin, best)
        return best

    return best_below(RunState(document), math.inf)
