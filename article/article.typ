// Built by `python notebooks/run.py article`, which hands over every result as `data`.
// paper/article/ computes them. Type none in here.
#import "style.typ": article, ruled, source, spanning

#let (
  params, setting, agreement, reacting, ties, methods, risk, wrong_model, speed,
  optimisers, untrained, tables, optimum, fair, open,
) = json(bytes(sys.inputs.data))
#let swarm = params.swarm
#let (small, large) = setting.orders
#let fixed = reacting != none and reacting.fixed
#let FLB = $F_"LB"$
#let CVaR = math.op("CVaR")
#let VaR = math.op("VaR")
#let statistics = (spanning(2)[mean], spanning(2)[spread], spanning(3)[CVaR])

#show: article.with(
  title: [A replication of “Distributional Reinforcement Learning for Scheduling of Chemical
    Production Processes”],
  subtitle: [With the exact optimum of its smaller plant, and a fair test of its method],
  author: "The batchsched developers",
  abstract: [
    Mowbray, Zhang and del Rio Chanona train a small neural network to schedule a batch plant under
    uncertainty, either for the average outcome or for the worst ones. We rebuilt their method. With
    the best of #params.training_seeds training runs, #agreement.either_side.both of our mean costs
    are within #agreement.near of the printed ones.
    #if optimum.is_a_plan [We then solved their smaller plant exactly. No scheduler is measurably cheaper
      on average than one fixed plan#if optimum.rl_reaches [, and their method finds that plan].
      #if optimum.no_better_tail [In four of six experiments we prove the same of the worst fifth of the
      outcomes, and in the other two we bound the gain.] So that plant cannot show whether it pays to
      react to events.]
    We built #fair.plants small plants on which reacting and risk both matter, and whose optimum is known. There the
    published method #if fair.paper_fails [does worse than] else [is no worse than] a fixed plan.
    If units choose in turn and never share an order, it takes #fair.share.full of the possible gain
    from reacting, or #fair.share.median with a typical run.
    #if fair.blind_is_as_good [Typically, a network with no inputs then does about as well.]
  ],
)

= Introduction

A production schedule is out of date as soon as a batch overruns or a customer moves a date. The
usual remedy in process systems engineering is to solve an optimisation model again whenever news
arrives. That can be slow, and a model that holds only nominal values is blind to risk. Mowbray,
Zhang and del Rio Chanona @mowbray2022 propose reinforcement learning (RL) instead. A _policy_,
which is a function from the state of the plant to the next decision, is tuned beforehand on a
simulator. In use it answers almost at once. And since the simulator yields the whole distribution
of outcomes, the policy can be tuned for the bad weeks as easily as for the average one.

Their paper, which we call _the paper_ below, reports that such policies are about as good as a
mixed-integer linear program (MILP) that is solved again online, that they can be trained for a measure of risk, and that they
decide orders of magnitude faster. The authors have published a simulator of the plant @psgym,
which was of great help to us, but it holds no policy, optimiser or MILP. We therefore wrote all
of these from the text, together with a simulator of our own, which our tests hold to episodes
recorded from theirs.

We ask whether we get the paper's numbers, and whether the evidence supports the conclusions that
it draws from them. That raises a question which more training cannot answer: if a trained policy
does not react, is the method at fault, or is there nothing to gain? So we compute the best of all
schedulers (@exact), and use it twice. On the paper's smaller plant it shows how much there is to
gain (@true-optimum). On plants of our own it lets us measure how much of that the method takes
(@fair-test). We also start the MILP from every one of its equally good plans, which shows how much
of a comparison is the solver's luck.

= The problem

The plant has $n_u = #setting.units$ parallel batch units and must make $N$ orders. The paper
adapts its data from Cerdá, Henning and Grossmann @cerda1997, in two sizes: _instance 1_ has
#small orders, and _instance 2_ has #large. An order is made on one unit, as an unbroken campaign
of as many batches as its size needs. Not every unit can make every order. Between two campaigns a
unit is cleaned, for a time that depends on both products, and most sequences of products are
forbidden altogether. An order or a unit may also have a release time, before which it cannot
start. One careless early choice can therefore leave an order with no unit that may take it.

Time passes in steps of half a day. If order $i$ is complete at $C_i$ and due at $tau_i$, the
_return_ of a schedule is minus the sum of its makespan and its total tardiness,
$ Z = - max_i C_i - sum_(i=1)^N max(0, C_i - tau_i). $ <return>
A higher return is better. We call $-Z$ the _cost_, and compare methods in per cent of cost.

Two things can be uncertain. A batch time is uniform on whole steps around its nominal value, and
is seen only when the batch ends. A due date follows a Poisson distribution, and is confirmed only
shortly before it falls. A _scenario_ is one draw of all these values, and an _episode_ is one run
of the plant through a scenario. Of the experiments, E1 and E2 are certain, E3 and E4 have uncertain
batch times, E5 and E6 uncertain due dates, and E7 and E8 both (but see @changes). Even numbers have
release times. All eight train for the mean return. D3 to D8 repeat E3 to E8 on instance 1, but
train for the worst outcomes. M1 to M8 test the policy of E8 on a plant that is more uncertain than
the one on which it was trained.

= The method

== The policy

At each step $t$ the scheduler sees the state
$ x_t = [I_t, w_t, delta_t, rho_t, t] in RR^(2 N + 2 n_u + 1), $
in which $I_t$ is the amount made of each order, $w_t$ what each unit was last told to do,
$delta_t$ the time until each unit should be free, and $rho_t$ the time until each order is due.
Nominal values stand in for whatever has not yet been revealed. The scheduler answers with one
_control_ for each unit: the number of an order, or a further number that means “stay idle”.

The policy is a neural network with a linear layer, a recurrent layer @elman1990 and a sigmoid
layer, of #params.widths.map(str).join(", ", last: " and ") nodes. The recurrent layer's values
$h_t$ are carried from step to step, and serve as a memory. With $x_t$ scaled as in @changes,
$ h_t = tanh(W_2 (W_1 x_t + b_1) + R h_(t-1) + b_2), quad
  a_t = N / 6 "ReLU6"(W_4 sigma(W_3 h_t + b_3) + b_4), $ <network>
where $sigma$ is the logistic function, and ReLU6 clips its argument to between 0 and 6. The
matrices and offsets together form the weights $theta$, of which there are
#setting.weights.at(0) for instance 1 and #setting.weights.at(1) for instance 2.

The output $a_t$ has one real number for each unit $l$, and most of the controls near it would
break a rule of the plant. The paper's answer is simple and effective. The rules that concern one
unit alone are used to list its feasible controls $UU_l (x_t)$, which we call the _mask_, and the
output is rounded to the nearest of them (@loop):
$ u_(t, l) = op("arg min", limits: #true)_(u in UU_l (x_t)) abs(u - a_(t, l)). $

#figure(
  placement: bottom,
  image("../figures/figure_1.pdf", width: 84%),
  caption: [(a) From the state of the plant, the network gives one number for each unit. (b) That
    number is rounded to the nearest control that the unit may take. #source("figure_1")],
) <loop>

== The objective, and risk

Rounding unit by unit cannot stop two units from taking the same order. That is discouraged by a
penalty instead. If $n_(t, i)$ units hold order $i$ at step $t$, the penalised return is
$ Z^phi = Z - kappa sum_t sqrt(sum_i max(0, n_(t, i) - 1)^2), quad kappa = #setting.penalty. $
Training maximises either the mean of $Z^phi$ over $n_I = #params.training_scenarios$ scenarios,
or its _conditional value at risk_ (CVaR), which is the mean of the worst
fraction $beta$ of the outcomes. If the value at risk $VaR_beta$ is the $floor(beta n)$-th worst
of $n$ returns $z_k$, then Rockafellar and Uryasev's formula @rockafellar2000 gives
$ CVaR_beta = VaR_beta thin + thin 1 / (beta n) sum_(k=1)^n min(0, z_k - VaR_beta). $
We train at $beta = #params.beta$. The word “distributional” in the paper's title refers to this
freedom to optimise a feature of the distribution other than its mean.

A penalty guarantees nothing, so a trained policy is also tested for keeping the rules. We call an
episode feasible if every order is made exactly once. If $k$ of $n$ test episodes are feasible,
then with 95% confidence the chance of a feasible episode is at least
$ FLB = B^(-1)(0.05; k, n - k + 1), $ <bound>
where $B^(-1)$ is the quantile function of the beta distribution @clopper1934. The paper
sets no threshold. We ask for $FLB >= 0.95$, the least that it reports outside M6 to M8.

== Training

Rounding makes the return a step function of the weights, with no useful gradient. So the weights
are searched for directly, by a hybrid called PSO-SA. Its first part is particle swarm
optimisation @kennedy1995. Each of $P = #params.population$ candidate vectors $theta$ has a velocity
$v$, and is drawn towards its own best point $b$ and the best point $g$ of its neighbours:
$ v <- omega v + c_1 r_1 (b - theta) + c_2 r_2 (g - theta), quad theta <- theta + v. $
Here $r_1$ and $r_2$ are uniform random numbers between 0 and 1, and the swarm moves for
$K = #params.iterations$ iterations. The paper leaves the constants open. We use
$omega = #swarm.inertia$, $c_1 = #swarm.own_pull$ and $c_2 = #swarm.neighbour_pull$, and keep each
weight within $plus.minus #swarm.bound$.

Two more steps follow whenever #swarm.patience iterations have brought no new best. In simulated
annealing @kirkpatrick1983, every candidate tries a random step. If that changes its score by
$Delta$, the step is kept with probability
$ p = min(1, exp(Delta \/ T)), quad T = #swarm.temperature, $ <annealing>
so a slightly worse point is sometimes accepted.
#if not swarm.annealing [(Annealing was switched off for the results here.)]
In space reduction @park2005, the bounds on the weights then move towards the best point $theta^*$ so far:
$ theta_"LB" <- theta_"LB" + alpha (theta^* - theta_"LB"), quad
  theta_"UB" <- theta_"UB" + alpha (theta^* - theta_"UB"), quad alpha = #swarm.reduction. $ <reduction>

== The MILP

The benchmark is a model in continuous time, after Cerdá and colleagues @cerda1997. The binary
$y_(i j l)$ says that order $j$ directly follows order $i$ on unit $l$, where $i = 0$ stands for the
unit's start. Forbidden pairs have no variable. With starts $S_j$, tardiness $T_j$, nominal campaign
lengths $p_(j l)$, cleaning times $c_(i j l)$, release times $r_(j l)$ and a large constant $M$, we
solve
$ min quad & C_max + sum_j T_j \
  "subject to" quad
  & sum_(i, l) y_(i j l) = 1, quad sum_k y_(j k l) <= sum_i y_(i j l), quad sum_k y_(0 k l) <= 1, \
  & C_j = S_j + sum_(i, l) p_(j l) y_(i j l), quad S_j >= sum_(i, l) r_(j l) y_(i j l), \
  & S_j >= C_i + sum_l c_(i j l) y_(i j l) - M (1 - sum_l y_(i j l)), \
  & T_j >= C_j - tau_j, quad T_j >= 0, quad C_max >= C_j. $
The first line of constraints gives each unit one chain of orders, the second times each campaign,
and the third leaves room for cleaning. We add a redundant bound on each unit's load, which speeds
up the solver. Like the paper, we write the model in Pyomo @hart2011. The paper solves it with Gurobi,
and we with the open solver HiGHS @huangfu2018. Online, when a
unit is free and something new is known, the rest of the problem is taken at nominal values again.
The plan is kept if it is still optimal, and is otherwise replaced by solving an equivalent model
that selects one whole sequence for each unit.

== The best of all schedulers <exact>

This section is ours. A _fixed plan_ gives each unit a sequence of orders, and starts each as soon as
it can. The units are then independent, so the distribution of its cost follows by convolution,
with no sampling, and branch and bound finds the best plan.

A scheduler that reacts can at best reach the value of Bellman's recursion @puterman1994,
$ V_t (s) = min_u [c_t (s) + sum_(s') P(s' | s, u) thin V_(t+1) (s')]. $ <bellman>
The state $s$ holds just what has been revealed: the orders that wait, each unit's batches done and
the age of its present one, and any due date that has changed. The control $u$ starts orders that
no other unit holds, or waits, and $c_t$ is what one step adds to the cost. So by _any scheduler_ we
mean one that makes each order once, and lets no two units race for it. The CVaR of the cost $X$
is the least of $eta + EE max(X - eta, 0) \/ beta$ over all $eta$ @rockafellar2000, so the same
recursion gives it if the state also holds the cost so far.

With five orders we can list every state. Instance 1 has too many, so we work out only those whose
cost looks near the best. The others get a lower bound, in which each unit does only the work that
it has in every plan that is still open. No scheduler can beat the result, whichever states were
left out. So if the result is the cost of a fixed plan, that plan is optimal. Our tests hold this
pruned recursion to the plain one on small plants where reacting pays, and both to the simulator.

= What had to be changed <changes>

Taken literally, the printed text did not give us the paper's numbers. Most of the differences look
like slips of writing, since the paper's results fit the corrected reading. *The paper's authors
have not been asked about any of our departures,* so what follows is our inference, and they may
well have other explanations. The file `docs/departures.md` has the full list with the evidence.

Three changes concern the data and the experiments. The paper prints one table of order sizes for
both instances, but the authors' simulator has other sizes for three orders of instance 1, and only
those give the printed optimum of E2. The printed design gives E3 and E4 uncertain due dates, and
E5 and E6 uncertain batch times, whereas the printed means and spreads fit only the reverse. And in
M3 to M8 we raise a sampled batch time that falls short of one step, as the authors' simulator
does, since the printed formula gives far higher costs than the paper reports.

Three formulas appear to be misprinted. As printed, annealing would accept a point the more readily
the worse it is, and the lower bound of the search space would move away from the best point. We use
@annealing and @reduction, which do what the text describes. The printed formula for #FLB takes the
other tail of the beta distribution, and we use @bound. From #params.test_scenarios episodes it
cannot exceed #setting.highest_bound. Apart from these, many printed CVaRs lie further below the
mean than any distribution allows at the stated level, for which the limit is
$sqrt((1 - beta) \/ beta)$ standard deviations. They fit a smaller $beta$, so we report two levels.

We also made the method workable in small ways. The factor $N \/ 6$ in @network is ours, for without
it the later orders would be out of reach. A free unit may always idle, as in the authors'
simulator, and an order that is unfinished at the horizon earns nothing for a distant due date. The
paper does not say how inputs are scaled. We bring $I_t$, $w_t$, $delta_t$, $rho_t$ and $t$ to about
#setting.input_ranges.map(each => [±#each]).join(", ", last: " and ").
#if setting.damping != "1" [*So $delta_t$ and $rho_t$, the two inputs that carry news of delays and due
  dates, are damped by a factor of #setting.damping.* That steadies the search, but may discourage a
  policy from reacting, so @reacts has a control.]
We chose this scaling and the swarm's constants by informal
trials on other seeds and scenarios than those that we report. We also compared two bounds on the
last layer, over all of instance 2, from #open.seeds fresh seeds and on selection scenarios. With its weights
within ±6 and its biases from 0 to 6, the median seed costs #open.narrow_costs than with the same
bound everywhere. The results here use the #if swarm.narrow_output [narrow] else [wide] bounds#if (open.better_output == "narrow") == swarm.narrow_output [, as the better of the two].

The most consequential gap is that the paper does not say how many training runs it made. We train
each experiment from #params.training_seeds random seeds, and _pick_ the cheapest run that is
feasible in #setting.feasible_enough of #params.selection_scenarios selection scenarios, or failing
that, the best by its penalised objective. *We chose this rule after we had seen the first results,*
having at first picked by the penalised objective alone. We therefore give the median seed beside
the picked one, and the repository checks both rules on scenarios drawn afterwards. All methods are
then tested on the same #params.test_scenarios scenarios, which are separate from those for training
and selection. Our 95% intervals come from resampling both these scenarios and the seeds, with the
run picked anew each time.

= Results

== #if optimum.is_a_plan [The optimum of instance 1 is one fixed plan] else [Bounds on the optimum of instance 1] <true-optimum>

Instance 1 has only #optimum.plans feasible fixed plans. In none of E1 to E8 can any scheduler's mean
cost lie more than #optimum.mean_gap half days below that of the best of them (@bounds). That is a
proof by computation, which involves no sampling.
#if optimum.is_a_plan [To that accuracy, *the best of all schedulers is one fixed plan.* (It is not so to the
  last digit: a due date that comes very early, and very seldom, can make it pay to leave the plan.)
  The few orders that have a choice of units or of places are placed long before any due date is
  likely to be confirmed, and to wait for news costs more than it gains.]
Our picked policies cost at most #optimum.rl_at_most more than that plan in the test scenarios, and
exactly as much in #optimum.rl_same episodes.
#if optimum.rl_reaches [So the paper's method reaches the optimum, which is to its credit.]

@plans shows the mean and the CVaR of every plan.
#if optimum.one_plan [In each experiment, the plan with the best mean also has the best CVaR#if optimum.one_plan_further_out [, at $beta = 0.05$ too].]
In E3 to E6 we prove that no scheduler's CVaR at $beta = 0.2$ lies more than #optimum.tail_gap half days below the
best plan's. In E5 and E6 that proof even grants the scheduler each due date as its order starts.
#if optimum.no_better_tail [At the paper's stated level, the average gain of #risk.printed_gain
  that we derive from its tables therefore cannot exist there, against a policy that is optimal for
  the mean. Its printed CVaRs fit a smaller level (@changes), at which we have not bounded policies.]
E7 and E8 were too large for that proof. There we sample a scheduler that knows all batch times from
the start, and all due dates from day #optimum.early_day. With about 95% confidence for each, even it lowers the CVaR by at most
#optimum.sampled_gaps.E7 in E7 and #optimum.sampled_gaps.E8 in E8. Whether a real scheduler can gain
any of that is open.

On instance 2 we give the exact best of its #optimum.large_plans fixed plans, but *its true optimum is
open.* In E1 to E4 that plan lies at most #optimum.room_without_due_dates above perfect foresight, so
there is little to gain. In E5 to E8 it lies #optimum.room above, and we cannot say how much of that
a scheduler without foresight could take.

#figure(
  ruled(
    (("case", "best plan", "bound", "best plan", "bound", "RL over plan", "best plan", "RL over plan", "plan over foresight"), ..tables.optimum.slice(1)),
    above: ([], spanning(5)[Instance 1], spanning(3)[Instance 2], [], spanning(2)[mean], spanning(2)[CVaR], [], spanning(1)[mean], [], []),
    columns: (0.5fr,) + (1fr,) * 4 + (1.25fr, 1fr, 1.25fr, 1.8fr),
    gap: 3pt,
  ),
  caption: [Exact costs in half days: that of the best fixed plan, and a bound that no scheduler can
    beat. The CVaR is at $beta = 0.2$. A starred bound is sampled, and holds with about 95% confidence. The
    others are proved. Percentages compare mean costs in the test scenarios. #source("report_optimum")],
) <bounds>

#figure(
  image("../figures/report_plans.pdf", width: 84%),
  caption: [The exact mean and CVaR of every fixed plan of instance 1. A trade-off would show as dots
    below the star and to its right. The axes are linear up to 2%, and logarithmic above.
    #source("report_plans")],
) <plans>

== #if fixed [The trained policies are in effect fixed schedules] else [Do the policies react?] <reacts>

Whether a policy responds to events is our own question, and not one of the paper's claims. We ran
each picked policy once with nothing uncertain,
and recorded its _nominal schedule_: which unit makes which orders, in which sequence. We then
counted how often the policy makes any other schedule in the test scenarios, and compared it with
following the nominal one blindly, where each campaign simply starts as soon as it can.

#if reacting == none [
  At this budget no picked policy has a feasible nominal schedule, so there is nothing to compare.
] else [
  Of the #reacting.policies policies, #reacting.single make one and
  the same schedule in every scenario, and none makes more than #reacting.most_schedules. Even the
  least constant keeps to its nominal schedule in #reacting.least_share of the episodes. What a
  policy gains over that schedule lies between #reacting.least_gain and #reacting.most_gain half days
  (`figures/report_feedback` has each, with its interval).
  #if fixed [So the network reads the state, but what it reads hardly ever changes a decision. A
    planner could print its schedule on the first day, and do as well without it.]
]

As a control, we trained E7 and E8 of both instances with undamped inputs, from fresh seeds and judged
on selection scenarios. Of #open.undamped.runs such runs, #open.undamped.react ever leave their nominal
schedule, against #open.damped.react of #open.damped.runs damped ones. Just #open.undamped.gain of the undamped ones gain by it, and by at most
#open.undamped_gain half days. The median seed costs #open.undamped_costs.
#if open.no_cheaper [So our damping does not seem to hide a better policy.]

@distance sets every method against a scheduler that knows the future. Averaged over E1 to E8 on both
instances, the learned policy costs #methods.above_bound.rl more than that, the online MILP
#methods.above_bound.milp, the best fixed plan #methods.above_bound.plan, and the rule “earliest due
date first” #methods.above_bound.edd. These averages hide a wide range, and foresight overstates what
can be had: on instance 1, @true-optimum shows how little of that distance any scheduler can close.

#figure(
  image("../figures/report_distance.pdf", width: 88%),
  caption: [Each method's cost above that with perfect foresight. `rl` is the paper's policy,
    `rl_masked` the same network under our stricter mask (@larger), `plan` the best fixed plan, and
    `edd` earliest due date first. The MILP starts from one of its tied optima. The axis is linear
    near zero, and logarithmic above. #source("report_distance")],
) <distance>

== #if ties.explain_the_lead [The lead over the MILP is a choice among ties] else [The MILP's tied optima]

On instance 1 the paper's policies lead its MILP by #ties.printed half days, averaged over E3 to
E8. But the nominal problem has no single answer. We enumerated its optima, and found
#ties.fewest to #ties.most schedules of exactly the same nominal cost, depending on the release
times. They are not equally good under uncertainty, because one leaves more slack before a due date
than another. A solver cannot see this, and which of them it returns is an accident of its version
and of the way the model is written.

We therefore started the online MILP from every tie in turn (@tied). Our policies lead the average
tie by #ties.average half days, with a 95% interval of #ties.interval. They lead the worst tie by
#ties.worst, and the best by #ties.best. The printed lead lies
#if ties.cover_the_printed [within this range, so it is what an unlucky tie would give, although we
  cannot know which one the authors' solver returned.] else [outside this range.]
#if ties.explain_the_lead [In fairness to the paper, the advantage is real for anyone who takes the
  solver's first answer: training sees the uncertainty, and so finds a robust tie unaided. But the
  same advantage can be had by simulating the tied schedules and keeping the best.]

#figure(
  ruled(tables.ties),
  caption: [Instance 1: the schedules that tie for the nominal optimum, the range of their mean
    returns, and the policy's lead in half days over the online MILP that starts from them. Best
    and worst are as ranked on the selection scenarios. #source("report_ties")],
) <tied>

== Agreement with the printed means

@means sets our results beside the paper's. Of the means of both methods in E1 to E8,
#agreement.either_side.both are within #agreement.near of the printed cost on either side, and
#agreement.both are that or lower. For the MILP alone, the two counts are #agreement.either_side.milp
and #agreement.milp. For the picked policies of the E and D experiments they are
#agreement.either_side.picked and #agreement.picked, and on the larger plant alone
#agreement.either_side.picked_2 and #agreement.picked_2. The least favourable case is
#agreement.worst_case, which costs #agreement.worst than printed. With the median seed they are
#agreement.either_side.median and #agreement.median, and on the larger plant
#agreement.either_side.median_2 and #agreement.median_2. The median is the better guide to what one
training run will give, and @seeds shows how far the runs spread.

#untrained The curves are in `figures/figure_3`.

#figure(
  ruled(
    tables.means,
    above: ([], spanning(9)[Learned policy], spanning(7)[MILP], [], ..statistics, [], [], ..statistics),
    columns: (0.9fr,) + (1fr,) * 7 + (1.25fr,) + (1fr,) * 8,
    gap: 1.5pt,
  ),
  caption: [Returns in half days for each instance and experiment, as printed and as we find them.
    Higher is better. The spread is the standard deviation, and our CVaR is at two levels of $beta$
    (@changes). The policy is the picked seed's, beside the mean of the median seed. Our MILP starts
    from one tied optimum, the first in dictionary order. #source("table_2", "table_3", "table_4")],
) <means>

#figure(
  image("../figures/report_seeds.pdf", width: 84%),
  caption: [The mean test cost of the policy from every training seed, against that of the best fixed
    plan. `rl` uses the paper's mask, and `rl_masked` ours. The axis is linear near zero, and
    logarithmic above. #source("report_seeds")],
) <seeds>

== The larger plant <larger>

On instance 2, averaged over E1 to E8, our policies cost #methods.gap than our MILP. In the paper's
table of means the policies cost #methods.printed_gap, and its text gives a slightly lower figure,
which @claims quotes. Two things should temper this comparison. Our widest gap is in
#methods.widest, and without that one experiment our policies cost #methods.other_gaps, and the
paper's #methods.other_printed_gaps. And our MILP
is not the paper's: against the printed MILP, our policies cost #methods.gap_to_printed over all
eight. A shortfall may come from our guesses at the constants, or from the luck of the search.

We also tried a stricter mask, the _full mask_, in which the units choose one after another. A unit may then neither
take an order that another holds, nor make a choice that puts a waiting order out of every unit's
reach, so the penalty for doubled orders is not needed. With the same network and the same budget,
these policies cost #methods.masked_gap than our MILP on instance 2.

== Training for the worst outcomes

Control of risk is the paper's central theme. From its tables we derive that the policies of D3 to
D8, trained for the CVaR, have a CVaR that is #risk.printed_gain better on average than that of the
policies trained for the mean. We find a gain of #risk.gain in the worst fifth of the scenarios, and
of #risk.far_gain in the worst twentieth. The two kinds of policy have exactly the same return in
#risk.same test episodes.
#if risk.flat [That agrees with the bounds of @true-optimum. It does not show the
  objective to be useless.]

== A wrong model, speed, and the optimiser

When the plant is more uncertain than the model on which the policy was trained (@wrong), our
mean costs are all within #wrong_model.off of the printed ones. At worst, the cost rises by
#wrong_model.rise over that of E8, and #FLB falls to #wrong_model.bound (#wrong_model.bound_as_printed by the printed
formula), where the paper has
#wrong_model.printed_rise and #wrong_model.printed_bound. The two rises start from different
returns in E8, #wrong_model.start here and #wrong_model.printed_start as printed. The cost of a
fixed plan rises by up to #wrong_model.plan_rise on the same plants.
#if wrong_model.like_the_plan [So the extra cost belongs mostly to the more erratic plant, and not
  to the policy. The broken rules are the policy's own, which supports the paper's advice to
  estimate uncertainty with care.]

#figure(
  ruled(
    tables.wrong_model,
    above: ([], [], [], ..statistics, spanning(3)[F_LB], spanning(1)[plan]),
    columns: (0.8fr,) * 3 + (1fr,) * 9 + (1.4fr, 1fr),
    gap: 3pt,
  ),
  caption: [The policy of instance 1, E8, where batch times vary by $k_"pt"$ more steps than in
    training, and mean due dates are off by up to $k_"dd"$ days. “Other tail” is our #FLB by the
    printed formula. The fixed plan, also made for E8, is the control. #source("table_6")],
) <wrong>

The paper finds the network about #speed.printed.at(0) times faster than the solver on instance 1,
and #speed.printed.at(1) times on instance 2. Timed in the same way on our machine, the factors are
#speed.ours.join(" and "). If building the state, rounding and building the model are counted too,
they are #speed.whole.join(" and "), and against our model that selects whole sequences, which suits
only small plants, they are #speed.selection.join(" and "). Our MILP has far fewer binaries than
the paper's, which is the likely reason for the smaller factor on the small plant. These factors come
from one stored run, and vary widely from run to run. With half a day between decisions, either method is fast enough at these sizes.

#let versus(name, label) = {
  let (verdict, wins, losses, p) = optimisers.at(name)
  [#verdict #label (#wins to #losses, _p_~=~#p)]
}
Finally, we gave other optimisers the same number of episodes, and compared the training returns
in pairs of runs by a sign test. Counting wins to losses, PSO-SA is
#versus("random")[random search], #versus("PSO")[a plain particle swarm], and
#versus("CMA-ES")[the evolution strategy CMA-ES @hansen2001]. With #params.optimiser_seeds
#if params.optimiser_seeds == 1 [seed] else [seeds] for each case, only a large difference would
show.

= A fair test <fair-test>

This section tests no number of the paper. We generated small plants under its rules, with five
orders that any of three units can make. One unit is steady. The other two are quicker on average,
but erratic. *We built this family so that reacting and risk both matter,* and it says nothing of how
often they do in practice. Before any training we fixed a rule: keep a plant if the optimal policy's
mean cost is at least #fair.least_gain below the best fixed plan's, and that plan's CVaR is at least
#fair.least_risk above the safest plan's. Of the first #fair.candidates seeds, #fair.plants pass. We
trained the network on each, with the budget above and from #params.fair_test_seeds seeds, under both
masks and for both objectives. It meets #setting.fair_test_scenarios test scenarios, and the MILP
and the rule “earliest due date first”, which are slower to simulate, a tenth of them.

The best fixed plan costs #fair.mean.plan more than the optimum. We call that difference the _gain from
reacting_ (@fair-figure and @shares). Under our full mask, the picked network takes
#fair.share_with_interval of it, and the median seed #fair.share.median. The MILP takes
#fair.milp_share_with_interval: it reacts, but to nominal values, and so cannot tell the steady unit
from the erratic ones. It also starts from just one of its tied optima. “Earliest due date first”, which reacts
without any training, takes #fair.share.edd. Training for the CVaR takes the picked network from #fair.cvar.full to
#fair.cvar.tail above the optimal CVaR, and its mean from #fair.mean.full to #fair.mean.tail above the
optimal mean. #if fair.tail_pays [So where a plant offers the trade, the objective makes it.] But the
best fixed plan for the CVaR lies #fair.cvar.safe_plan above the optimal one, so within our interval the
picked network is #fair.tail_to_the_plan that plan, and the median seed has #fair.cvar.median_tail.

Under the paper's own mask, the picked network costs #fair.mean.paper more than the optimum, and
#fair.paper_wins runs for the mean beat the best fixed plan. That mask leaves an order open to all units until
it is complete. On the paper's plants this seldom matters, since at most two units can make an order,
and most sequences are forbidden. Here a unit that comes free at a random time must work out from the
state which orders the others hold. We added controls after seeing this result
(`figures/report_masks`). With the median of #fair.control_seeds seeds, the mean lies #fair.control.at("rl") above the
optimum. With a penalty of #fair.low_penalty it lies #fair.control.at("rl, low penalty") above, but the
share of feasible episodes goes from #fair.control_feasible.at("rl") to
#fair.control_feasible.at("rl, low penalty"). With nothing uncertain it lies
#fair.control.at("rl, certain") above, and with undamped inputs #fair.control.at("rl, undamped").
#if fair.clashes_explain [This suggests that the search spends itself on avoiding clashes whose times it
  cannot foresee, and that our scaling is not the cause.]

The full mask takes that task away, and it also reacts by itself, since a free unit gets the nearest
order that is still open. Under it, a network that has only its own memory, and no inputs, lies
#fair.control.at("rl_masked, blind") above the optimum, against #fair.control.at("rl_masked") with
them. #if fair.blind_is_as_good [This suggests that the network mainly learns a good list of
  priorities, and that the mask does most of the reacting.] Weights that were trained under the full mask, and then run under the paper's,
are feasible in #fair.control_feasible.at("rl_masked, then unmasked") of the episodes.

#figure(
  image("../figures/report_fair_test.pdf", width: 92%),
  caption: [Each method against the known optimum, on our #fair.plants plants. The axes are linear up
    to 10%, and logarithmic above. #source("report_fair_test")],
) <fair-figure>

#figure(
  ruled(tables.shares, align: (x, _) => if x == 0 { left } else { right }, gap: 3pt, columns: (3.1fr, 1.7fr, 2fr, 1.7fr, 0.7fr)),
  caption: [The same, with 95% intervals from resampling the plants. A share below zero is dearer than
    the best fixed plan. Costs leave out the penalty, which flatters an infeasible episode. #source("report_shares")],
) <shares>

= The paper's claims

@claims gathers the paper's claims, in our words, and answers two questions of each. We get the paper's
number if our estimate is within #setting.same of it, and in part if within #setting.similar, however wide our
interval. Each conclusion has a rule of its own, which the report notebook states in full. Where an
answer turns on the formula for #FLB, we give both. None of these rules was registered beforehand,
and several, the one for numbers among them, were changed or added after we had seen results on the
same test scenarios. Readers should therefore give more weight to the numbers than to the verdicts.

#figure(
  ruled(tables.claims, columns: (2.5fr, 1.1fr, 1.3fr, 1.4fr, 3.9fr), align: left, padding: 3pt, gap: 4pt),
  caption: [The paper's claims. RL is the learned policy, from the picked seed. Leads are in half
    days, percentages are of cost, and brackets hold 95% intervals. #source("report_claims")],
) <claims>

= Limits

This is a replication from the text, and not a rerun of the authors' training code. Where we fall
short of a printed number, the cause may be one of our choices, such as the scaling of the inputs or
the constants of the swarm. For the same reason, what we find about reacting and about ties is true
of our policies and our solver. We have not seen the authors' trained networks, and theirs may
behave otherwise.

The evidence is also narrow. The paper's two plants share their data, and ours are tiny, come from one
generator, and have certain due dates. None has breakdowns or new orders, which are the events that
make a fixed plan fail. Our exact results hold for the rules as we read them. We studied tied optima on
instance 1 only, and on instance 2 the MILP starts from a single one. Our intervals rest on
#params.training_seeds seeds, and lean towards higher costs, since resampling can lose the best seed
but never finds a better one. The times are those of one machine and one solver.

For an engineer who must judge a learned scheduler, we suggest four checks. Ask first whether the
plant rewards reacting at all, by setting the best fixed plan against a bound. Compare the scheduler
with that plan, and with all the tied optima of the deterministic model. Train it once without
inputs, to see what its mask does alone. And report the median training run beside the best.

= How to rerun this work

The package `batchsched` @batchsched holds the code, the plant data and every stored result, under
the MIT licence. With Python and `make`, the command `make replicate` installs it, runs every
experiment, draws every figure, compares the results with the stored ones, and typesets this
article. The same seed gives the same results, apart from measured times. The budget, the widths of
the network and the constants of the swarm are in `params.yaml`. After a change there, `dvc repro`
reruns the stages that are affected. No result is typed into this text, so its numbers, tables and
figures follow. The notebooks work through each part of the method on a small case, and
`CITATION.bib` has entries for the package and for the paper.

#bibliography(("../CITATION.bib", "references.bib"), title: "References", style: "ieee")
