#!/usr/bin/env python3
"""Solve a shop that mixes rules with OR-Tools CP-SAT. Its flags and output are those of cpsat.py.

It models modes, helpers, capacities, materials, ovens, setups, blocking, longest waits, releases, deadlines,
assemblies, links, travel, routes and penalties. Machines may have downtime, or else all share shifts with one
break in each period and resumable work. It refuses the other rules, and gives no hint. The objective tardiness
includes the penalties.
"""

import json
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from cpsat import Expr, Json, arguments, read, search
from ortools.sat.python import cp_model

Flag = cp_model.IntVar

MODELLED = {
    "machine": {"name", "shifts", "downtime", "setups", "batch", "capacity"},
    "job": {"name", "operations", "release", "due", "weight", "deadline", "after", "penalty"},
    "operation": {
        *("name", "modes", "family", "size", "resumable", "blocking", "maxWait", "after", "route", "takes", "gives"),
    },
    "need": {"among", "amount"},
}


@dataclass(eq=False)
class Task:
    """An operation, in working time."""

    job: int
    index: int
    op: Json
    family: str
    start: cp_model.IntVar
    length: cp_model.IntVar
    end: cp_model.IntVar
    present: Flag
    leaves: cp_model.IntVar  # when it lets go of its machine
    modes: list[tuple[Json, Flag, list[dict[str, Flag]]]] = field(default_factory=list)  # each with its helpers


@dataclass
class Use:
    """A task's claim on a machine."""

    task: Task
    chosen: Flag
    until: cp_model.IntVar
    duration: int
    amount: int


class Model:
    """Optional intervals on each machine, in the working time of the shop's one calendar."""

    def __init__(self, shop: Json, objective: str) -> None:
        self.cp, self.shop = cp_model.CpModel(), shop
        self.machines = {machine["name"]: machine for machine in shop["machines"]}
        self.always = self.cp.new_constant(1)
        operations = [op for job in shop["jobs"] for op in job["operations"]]
        self.read_calendar(operations)
        work = sum(max(mode["duration"] for mode in op["modes"]) for op in operations)
        self.horizon = 2 * work + max(job.get("release", 0) for job in shop["jobs"])
        self.travel = {(trip["from"], trip["to"]): trip["duration"] for trip in shop.get("travel", [])}
        self.uses: dict[str, list[Use]] = defaultdict(list)
        self.tasks: dict[str, list[Task]] = {}
        costs = [self.add_job(j, job, objective) for j, job in enumerate(shop["jobs"])]
        for job in shop["jobs"]:
            self.add_links(job)
        for name, uses in self.uses.items():
            self.add_machine(self.machines[name], uses)
        for material in shop.get("materials", []):
            self.add_material(material)
        cost = self.integer()
        if objective == "makespan":
            self.cp.add_max_equality(cost, costs)
        self.cp.minimize(cost if objective == "makespan" else sum(costs))

    def read_calendar(self, operations: list[Json]) -> None:
        """Find the one break of each period, and refuse what is not modelled."""
        items = {"machine": self.shop["machines"], "job": self.shop["jobs"], "operation": operations}
        items["need"] = [need for op in operations for mode in op["modes"] for need in mode.get("needs", [])]
        for kind, known in MODELLED.items():
            if unknown := {key for item in items[kind] for key in item} - known:
                sys.exit(f"the {kind} fields {sorted(unknown)} are not modelled")
        shifts = self.shop["machines"][0].get("shifts")
        self.dusk, self.day, self.night = 0, 1, 0
        workers = {mode["machine"] for op in operations for mode in op["modes"]}
        if any(m.get("shifts", None if name in workers else shifts) != shifts for name, m in self.machines.items()):
            sys.exit("machines with different shifts are not modelled")
        if any(bool(op.get("resumable")) != bool(shifts) for op in operations):
            sys.exit("work must be resumable under shifts, and only there")
        if shifts:
            edges = [0, *(edge for span in shifts["open"] for edge in span), shifts["period"]]
            breaks = [(begin, end) for begin, end in zip(edges[::2], edges[1::2]) if begin < end]
            if len(breaks) != 1 or any("downtime" in m or "batch" in m for m in self.machines.values()):
                sys.exit("shifts must have one break, and go without downtime and ovens")
            self.dusk, self.night = breaks[0][0], breaks[0][1] - breaks[0][0]
            self.day = shifts["period"] - self.night

    def integer(self) -> cp_model.IntVar:
        return self.cp.new_int_var(0, self.horizon * (self.day + self.night) // self.day + self.night, "")

    def worked_by(self, moment: int) -> int:
        periods, rest = divmod(moment, self.day + self.night)
        return periods * self.day + rest - min(max(rest - self.dusk, 0), self.night)

    def moment_of(self, tick: Expr) -> Expr:
        """Return when a tick of work begins."""
        if not self.night:
            return tick
        if isinstance(tick, int):
            return tick + self.night * ((tick - self.dusk) // self.day + 1)
        nights = self.integer()
        self.cp.add_linear_constraint(tick - self.dusk - (nights - 1) * self.day, 0, self.day - 1)
        return tick + self.night * nights

    def one_of(self, count: int, present: Flag) -> list[Flag]:
        if count == 1:
            return [present]
        flags = [self.cp.new_bool_var("") for _ in range(count)]
        self.cp.add_exactly_one([*flags, ~present])
        return flags

    def add_job(self, j: int, job: Json, objective: str) -> Expr:
        """Return its completion, or its part of the tardiness."""
        done = self.cp.new_bool_var("") if "penalty" in job else self.always
        names = list(dict.fromkeys(op["route"] for op in job["operations"] if "route" in op)) or [None]
        routes = dict(zip(names, self.one_of(len(names), done)))
        tasks = self.tasks[job["name"]] = []
        for k, op in enumerate(job["operations"]):
            start, length, end = self.integer(), self.integer(), self.integer()
            present = routes.get(op.get("route"), done)
            tasks.append(Task(j, k, op, op.get("family", job["name"]), start, length, end, present, end))
            self.cp.add(start >= self.worked_by(job.get("release", 0)))
            self.cp.add(start + length == end)
        completion = self.integer()
        for name, taken in routes.items():
            chain = [task for task in tasks if task.op.get("route", name) == name]
            for before, task in pairwise(chain):
                if before.op.get("blocking") and len(routes) > 1:
                    sys.exit("blocking on routes is not modelled")
                before.leaves = task.start if before.op.get("blocking") else before.end
            self.cp.add(completion >= self.moment_of(chain[-1].end - 1) + 1).only_enforce_if(taken)
        for task in tasks:
            self.add_modes(task)
        for name, taken in routes.items():
            for before, task in pairwise(task for task in tasks if task.op.get("route", name) == name):
                self.add_arc(before, task, [taken])
                if "maxWait" in before.op:
                    wait = self.moment_of(task.start) - self.moment_of(before.end - 1) - 1
                    self.cp.add(wait <= before.op["maxWait"]).only_enforce_if(taken)
        if "deadline" in job:
            self.cp.add(completion <= job["deadline"])
        if objective == "makespan":
            self.cp.add(done == 1)
            return completion
        late = self.integer()
        self.cp.add(late >= completion - job.get("due", self.horizon))
        cost: Expr = job.get("weight", 1) * late + job.get("penalty", 0) * (1 - done)
        return cost

    def add_modes(self, task: Task) -> None:
        modes = task.op["modes"]
        for mode, chosen in zip(modes, self.one_of(len(modes), task.present)):
            duration, helpers = mode["duration"], []
            if "batch" not in self.machines[mode["machine"]]:
                self.cp.add(task.length == duration).only_enforce_if(chosen)
            if duration:
                self.uses[mode["machine"]].append(Use(task, chosen, task.leaves, duration, task.op.get("size", 1)))
            for need in mode.get("needs", []) if duration else []:
                helpers.append(dict(zip(need["among"], self.one_of(len(need["among"]), chosen))))
                for name, serves in helpers[-1].items():
                    self.uses[name].append(Use(task, serves, task.end, duration, need.get("amount", 1)))
            task.modes.append((mode, chosen, helpers))

    def add_arc(self, before: Task, task: Task, conditions: list[Flag]) -> None:
        self.cp.add(task.start >= before.end).only_enforce_if(conditions)
        if not self.travel:
            return
        gap = self.moment_of(task.start) - self.moment_of(before.end - 1) - 1
        for source, leaves, _ in before.modes:
            for target, arrives, _ in task.modes:
                if way := self.travel.get((source["machine"], target["machine"])):
                    self.cp.add(gap >= way).only_enforce_if([*conditions, leaves, arrives])

    def add_links(self, job: Json) -> None:
        tasks = self.tasks[job["name"]]
        links = [(self.tasks[part][-1], tasks[0]) for part in job.get("after", [])]
        for task in tasks:
            links += [(self.tasks[a.get("job", job["name"])][a["operation"]], task) for a in task.op.get("after", [])]
        for before, task in links:
            if before.present is not self.always or task.present is not self.always:
                sys.exit("links between optional work are not modelled")
            self.add_arc(before, task, [])

    def interval(self, use: Use, fixed: bool) -> cp_model.IntervalVar:
        if fixed and use.until is use.task.end:
            return self.cp.new_optional_fixed_size_interval_var(use.task.start, use.duration, use.chosen, "")
        length = self.cp.new_int_var(use.duration, self.horizon, "")
        return self.cp.new_optional_interval_var(use.task.start, length, use.until, use.chosen, "")

    def add_machine(self, machine: Json, uses: list[Use]) -> None:
        intervals = [self.interval(use, "batch" not in machine) for use in uses]
        down = [self.cp.new_fixed_size_interval_var(a, b - a, "") for a, b in machine.get("downtime", [])]
        room = machine.get("batch") or machine.get("capacity")
        if room:
            self.cp.add_cumulative(intervals + down, [use.amount for use in uses] + [room] * len(down), room)
        else:
            self.cp.add_no_overlap(intervals + down)
        if "batch" in machine:
            self.add_runs(uses)
        if machine.get("setups"):
            self.add_setups(machine, uses)

    def add_runs(self, uses: list[Use]) -> None:
        """Let two uses of an oven share a run or not overlap. A run lasts as long as its longest member."""
        stretched: dict[Task, list[Flag]] = defaultdict(list)
        for a, b in combinations(uses, 2):
            first, second, together = (self.cp.new_bool_var("") for _ in range(3))
            self.cp.add_bool_or([first, second, together, ~a.chosen, ~b.chosen])
            self.cp.add(a.until <= b.task.start).only_enforce_if(first)
            self.cp.add(b.until <= a.task.start).only_enforce_if(second)
            self.cp.add(a.task.start == b.task.start).only_enforce_if(together)
            self.cp.add(a.task.end == b.task.end).only_enforce_if(together)
            self.cp.add_bool_and([a.chosen, b.chosen]).only_enforce_if(together)
            if a.task.op.get("family") != b.task.op.get("family"):
                self.cp.add(together == 0)
            if a.duration != b.duration:
                stretched[min(a, b, key=lambda use: use.duration).task].append(together)
        for use in uses:
            alone = [~together for together in stretched[use.task]]
            self.cp.add(use.task.length == use.duration).only_enforce_if([use.chosen, *alone])

    def add_setups(self, machine: Json, uses: list[Use]) -> None:
        setups = {(setup.get("from"), setup["to"]): setup["duration"] for setup in machine["setups"]}
        arcs: list[tuple[int, int, cp_model.LiteralT]] = [(0, 0, self.cp.new_bool_var(""))]
        for b, use in enumerate(uses, 1):
            first = self.cp.new_bool_var("")
            self.cp.add(use.task.start >= setups.get((None, use.task.family), 0)).only_enforce_if(first)
            arcs += [(0, b, first), (b, 0, self.cp.new_bool_var("")), (b, b, ~use.chosen)]
            for a, before in enumerate(uses, 1):
                if before.task is use.task:
                    continue
                follows, setup = self.cp.new_bool_var(""), setups.get((before.task.family, use.task.family), 0)
                self.cp.add(use.task.start >= before.until + setup).only_enforce_if(follows)
                arcs.append((a, b, follows))
                for down, up in machine.get("downtime", []) if setup else []:
                    self.avoid(before.until, use.task.start, setup, (down, up), follows)
        self.cp.add_circuit(arcs)

    def avoid(self, free: Expr, start: Expr, setup: int, downtime: tuple[int, int], follows: Flag) -> None:
        """Leave a setup its working time, if downtime lies between two neighbours."""
        before, after = self.cp.new_bool_var(""), self.cp.new_bool_var("")
        self.cp.add(start <= downtime[0]).only_enforce_if(before)
        self.cp.add(free >= downtime[1]).only_enforce_if(after)
        self.cp.add(start >= free + setup + downtime[1] - downtime[0]).only_enforce_if([follows, ~before, ~after])

    def add_material(self, material: Json) -> None:
        changes: list[tuple[Expr, int, Flag]] = [(0, material.get("stock", 0), self.always)]
        changes += [(self.worked_by(at), amount, self.always) for at, amount in material.get("deliveries", [])]
        for task in (task for tasks in self.tasks.values() for task in tasks):
            for at, sign, key in ((task.start, -1, "takes"), (task.end, 1, "gives")):
                if amount := task.op.get(key, {}).get(material["name"]):
                    changes.append((at, sign * amount, task.present))
        times, amounts, actives = zip(*changes)
        self.cp.add_reservoir_constraint_with_active(times, amounts, actives, 0, sum(map(abs, amounts)))

    def document(self, solver: cp_model.CpSolver) -> Json:
        number = {name: m for m, name in enumerate(self.machines)}
        slots: list[Json] = []
        for task in (task for tasks in self.tasks.values() for task in tasks):
            for mode, _, helpers in (mode for mode in task.modes if solver.boolean_value(mode[1])):
                start, end = self.moment_of(solver.value(task.start)), self.moment_of(solver.value(task.end) - 1) + 1
                slot = {"job": task.job, "operation": task.index, "machine": number[mode["machine"]], "start": start}
                served = [number[name] for need in helpers for name in need if solver.boolean_value(need[name])]
                slots.append(slot | {"end": end if mode["duration"] else start, "with": served})
        return {"version": 1, "makespan": max((slot["end"] for slot in slots), default=0), "operations": slots}


def main() -> None:
    args = arguments(__doc__)
    model = Model(read(args.instance), args.objective)
    solver = search(model.cp, args)
    if args.out:
        args.out.write_text(json.dumps(model.document(solver)))


if __name__ == "__main__":
    main()
