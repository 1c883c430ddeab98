"""Every table, column and setting of a plant. The code and planner/docs/files.md follow this.

A column's `kind` names the method of `Reader` that reads it.
"""

from typing import Any, NamedTuple

REQUIRED = "required"
OURS = "ours"  # as `if_empty`: only `plan` fills it in, so it is offered to nobody


class TableColumn(NamedTuple):
    name: str
    kind: str
    meaning: str = ""
    if_empty: str = REQUIRED
    also: str = ""  # other usual names that have only this meaning, with commas between them
    default: Any = None
    choices: tuple[str, ...] = ()

    @property
    def other_names(self) -> list[str]:
        return [name for name in self.also.split(", ") if name]


class Layout(NamedTuple):
    name: str
    columns: tuple[TableColumn, ...]
    also: str = ""

    @property
    def known(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if column.if_empty == REQUIRED]

    @property
    def other_names(self) -> list[str]:
        return [name for name in self.also.split(", ") if name]


C = TableColumn
_UNIT = "machine, resource, equipment, work center, work centre, vessel, reactor"
_PRODUCT = "item, material, article, sku"
_ORDER = "job, work order, sales order, production order"
_SIZE = "quantity, qty, order size, order quantity, order qty"
_STAGE = "operation, op, step, sequence, seq, op seq, operation sequence"
_DUE = "due date, due by, needed by, need by, required by, required date, delivery date"
_START = "started, start time, start date, actual start"
_END = (
    "ended, finish, finished, end time, end date, finish time, finish date, actual end, stop time"
)
_BATCHES_DONE = "batches made, batches completed, completed batches, batches finished, good batches"
_RELEASE = "release date, release time, earliest start, available from"

# fmt: off
_LAYOUTS = [
    Layout("units", (
        C("unit", "name", "Its name", also=f"{_UNIT}, line, name"),
        C("release", "moment", "When it can first start an order", "0", _RELEASE),
        C("last_product", "name", "What it finished at time 0, or `clean`. Cleaning runs from then, or in a replan [from now](#cleaning-before-now).", "it is clean"),
        C("time_between_failures", "span", "The mean length of a spell up", "it never fails", "mtbf"),
        C("repair_time", "span", "The mean length of a spell down", "it never fails", "mttr"),
        C("wash_every", "span", "The most nominal batch time that it makes between two washes", "it is never washed", "wash interval, time between washes"),
        C("wash_time", "span", "How long a wash takes", "it is never washed", "wash duration"),
        C("crew", "name", "Who cleans and washes it", "it needs nobody", "cleaning crew, wash crew"),
        C("count", "number", "So many like units, numbered", "1", "", 1),
        C("efficiency", "share", "Its stated batch and run times are divided by this. A history's are not.", "100%", "", 1),
    ), "unit, machines, lines, resources, equipment"),
    Layout("crews", (
        C("crew", "name", "Its name, as in `units`", also="name, cleaning crew"),
        C("size", "number", "How many units it can clean at once", "1", "crew size", 1),
    ), "cleaning crews"),
    Layout("recipes", (
        C("product", "name", "What can be made", also=_PRODUCT),
        C("unit", "name", "Where. It may list several, with commas between them.", also=f"{_UNIT}, line"),
        C("batch_size", "amount", "Of one batch", "use `rate`", "lot size"),
        C("batch_time", "span", "Of one batch", "the median of its history, or use `rate`", "processing time, duration"),
        C("batch_time_min", "span", "A batch takes any whole number of steps from this", "from the spread"),
        C("batch_time_max", "span", "Up to this, all equally likely", "from the spread"),
        C("batch_time_std", "length", "The time is lognormal, with mean `batch_time` and this standard deviation", "from the spread", "batch time sd, batch time stdev, batch time std dev"),
        C("off_spec", "chance", "The chance that a batch fails, and is made again at once", "0", "off spec rate, off spec chance", 0),
        C("rate", "rate", "Size per time unit. The order is one run, rounded up to a whole step.", "use batches", "speed, throughput, run rate"),
        C("time_per_piece", "span", "In place of a `rate`", "use batches", "time per unit, time per item"),
        C("setup_time", "length", "Once for each order, after cleaning and release", "0", "setup", 0),
        C("family", "name", "A name that `cleaning` may use in place of the product", "none", "product family"),
        C("stage", "name", "A number or a name. An order passes through all stages of its product.", "it has one stage", _STAGE),
        C("wait_after", "length", "Calendar time after the campaign, for cooling or testing. It does not hold the unit.", "0", "wait time after, waiting time after", 0),
        C("allowed", "name", "A row that says `no` is left out", "yes", "can run, can make, eligible"),
    ), "recipe, routings, routing"),
    Layout("orders", (
        C("order", "name", "Its name. Without this column, the orders of each product are numbered.", also=_ORDER),
        C("product", "name", "One with a recipe", also=_PRODUCT),
        C("size", "amount", "At each stage it is made on one unit, in ⌈size / batch size⌉ batches in a row", also=_SIZE),
        C("size_unit", "name", "Such as `kg` or `t`, where the recipes name theirs too", "that of the recipes", "uom, unit of measure"),
        C("due", "due", "When it is due. Before the start, it is already late.", "never late", _DUE),
        C("release", "moment", "Its earliest start", "0", _RELEASE),
        C("weight", "number", "The cost of being one time unit late", "1", "", 1),
        C("line", "name", "With `order`, it names one of several lines: `SO-7/2`", "none", "order line"),
        C("deadline", "due", "It must be complete by then: at nominal times, and with the chance `deadline_chance`", "none", "latest finish"),
        C("unit", "name", "It must run there, at each stage that has this unit", "any", _UNIT),
        C("fixed_start", "moment", "With `unit`: its first stage starts then, at nominal times", "none"),
        C("after", "names", "Orders that must be complete before this one starts, with commas between them", "none", "after order, after orders, predecessor, predecessors, depends on, waits for"),
        C("status", "name", "An order that is `closed`, `done`, `shipped`, `cancelled` or the like is left out", "open", "order status, job status"),
    ), "order, order book, jobs, work orders, sales orders, production orders"),
    Layout("cleaning", (
        C("from", "name", "A product, a family, or `*`", also="from product, from family, before, previous"),
        C("to", "name", "The same, for what follows", also="to product, to family, after, next"),
        C("time", "cleaning", "A time, or `forbidden`", also="duration, cleaning time, changeover time, setup time"),
        C("unit", "name", "The unit that this row is for", "all", f"{_UNIT}, line"),
    ), "changeovers, changeover, changeover times, changeover matrix, cleaning times, cleaning matrix, cleanings, setups, setup times, washouts"),
    Layout("shifts", (
        C("days", "days", "On which it begins: `Mon-Fri`, `Sat, Sun` or `daily`", also="day, weekdays, weekday"),
        C("from", "clock", "A time of day, such as `06:00`", also="start, start time, begin"),
        C("to", "clock", "On the next day, if it is not after `from`", also="end, end time, until"),
        C("unit", "name", "A unit's own rows replace those for all", "all", f"{_UNIT}, line"),
        C("crew", "name", "The row is for this crew. A crew with no rows works whenever its units do.", "it is for units", "cleaning crew, wash crew"),
        C("working", "yes_or_no", "A row that says `no` is a break", "yes", "", True),
    ), "shift, shift pattern, working hours, working times"),
    Layout("downtime", (
        C("start", "moment", "Of a holiday or of maintenance", also="from, date, day, begin, start date, start time"),
        C("end", "until", "When work may go on. A day with no time is the last day of the stop.", "the end of that day", "to, until, end date, end time"),
        C("duration", "span", "In place of `end`", "use `end`"),
        C("unit", "name", "The unit that stands still", "all", f"{_UNIT}, line"),
        C("unplanned", "yes_or_no", "`yes` if it came without warning, and so pauses a batch that had begun", "no", "", False),
    ), "downtimes, maintenance, holidays, public holidays, bank holidays, planned maintenance, shutdowns, outages"),
    Layout("demand", (
        C("product", "name", "Of orders not yet placed", also=_PRODUCT),
        C("size", "amount", "Of each", also=_SIZE),
        C("every", "span", "They come at random, on average this far apart"),
        C("lead_time", "length", "Each is due this long after it comes"),
        C("weight", "number", "As for an order", "1", "", 1),
    )),
    Layout("history", (
        C("product", "name", "Of one past batch", also=_PRODUCT),
        C("unit", "name", "Where it was made", "the product's only unit", f"{_UNIT}, line"),
        C("time", "span", "How long it took", "use `start` and `end`", "duration, batch time, actual time, processing time, elapsed"),
        C("start", "moment", "With `end`, it gives the working time between them", "use `time`", _START),
        C("end", "moment", "When it ended", "use `time`", _END),
        C("off_spec", "flag", "`yes` if it failed", "no", "failed, rejected, scrapped, out of spec, oos"),
        C("stage", "name", "As in `recipes`", "the one that its unit serves", _STAGE),
        C("size", "amount", "What the row made. A run of several batches counts by its mean batch, and a run at a rate by its time for each size.", "one batch", "quantity, qty"),
    ), "batch history, batch log, past batches"),
    Layout("columns", (
        C("table", "name", "One of these tables, `progress`, `*` for all, or `ignore` for a sheet that is none of them"),
        C("column", "name", "One of its columns, or `ignore`", "the table itself"),
        C("header", "name", "Your own name for it, or `*` to ignore all that is left"),
        C("keep", "names", "With `status`, `allowed` or `working`: the values whose rows count, with commas between them", "the usual English words"),
    )),
    Layout("settings", (
        C("format", "number", "The file's format", "1"),
        C("time_unit", "choice", "`seconds`, `minutes`, `hours`, `days` or `weeks`", "`hours`", "", "hours", ("seconds", "minutes", "hours", "days", "weeks")),
        C("size_unit", "name", "Such as `kg` or `l`: the unit of every size that names none", "the first that a size names"),
        C("time_step", "span", "Every time must be a multiple of it.", "[chosen](#time-steps)"),
        C("start", "date", "The date of time 0. With it, any point in time may be a date.", "none"),
        C("horizon", "until", "When all must be done. An unfinished order is late up to then.", "long enough"),
        C("makespan_weight", "number", "The cost of each time unit until the last order ends", "1", "", 1),
        C("cleaning_weight", "number", "The cost of one time unit of cleaning", "0", "", 0),
        C("unlisted_cleaning", "cleaning", "For two products that no row covers: a time, or `forbidden`", "0, if some row covers each product", "", 0),
        C("batch_time_spread", "length", "By how much a batch, or a run at a rate, may be shorter or longer. It takes at least one step.", "0", "", 0),
        C("due_date_noise", "choice", "`none`, or `poisson` in the time unit, around each due date", "`none`", "", "none", ("none", "poisson")),
        C("due_date_notice", "length", "How long before a true due date it becomes known", "0", "", 0),
        C("due_time", "clock", "The time of day, up to `24:00`, of a due date or deadline written without one", "`24:00` for a due date. A deadline needs it."),
        C("pause", "choice", "Where work may stop for a break: `between_batches` or `anywhere`", "`between_batches`", "", "between_batches", ("between_batches", "anywhere")),
        C("deadline_chance", "chance", "How sure each deadline must be", "0.95", "", 0.95),
        C("demand_until", "until", "When orders stop coming", "required with `demand`"),
    ), "parameters, options"),
]
# fmt: on
TABLES = {layout.name: layout for layout in _LAYOUTS}
SETTINGS = TABLES["settings"]
TIMED_ROWS = Layout(
    "progress",
    (
        C("order", "name", also=_ORDER),
        C("unit", "name", also=_UNIT),
        C("start", "moment", also=_START),
        C("end", "moment", if_empty="", also=_END),
        *(C(name, "name", if_empty="") for name in ("line", "status")),
        C("now", "name", if_empty=OURS),
        C("batches_done", "number", if_empty="", also=_BATCHES_DONE),
        C("stage", "name", if_empty="", also=_STAGE),
        C("product", "name", if_empty="", also=_PRODUCT),
        C("due", "name", if_empty=OURS, also=_DUE),
        *(C(name, "name", if_empty=OURS) for name in ("chance_late", "chance_past_deadline")),
        C("cleaned_for", "name", if_empty=""),
        C("washed", "yes_or_no", if_empty=""),
        C("cleaning_left", "length", if_empty=""),
        *(C(name, "moment", if_empty=OURS) for name in ("clean_at", "forecast_end")),
        *(C(name, "name", if_empty=OURS) for name in ("size", "batches", "cleaning", "deadline")),
        *(C(name, "name", if_empty=OURS) for name in ("misses", "as_planned")),
    ),
)
FOR_ALL_UNITS_OR_ONE = ("cleaning", "shifts", "downtime")


def layout_of(*names: str, required: bool = True) -> Layout:
    if_empty = REQUIRED if required else ""
    return Layout("", tuple(C(name, "name", if_empty=if_empty) for name in names))
