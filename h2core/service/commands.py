"""The commands that hand their work to the pool, just as the dashboard does: `report` and `warm`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from h2core.case.reader import builtin_ids, load_case
from h2core.case.scenario import Scenario, make_scenario
from h2core.errors import Fault, InputError
from h2core.reports.files import check_destination, write_report
from h2core.request import Result, make_request
from h2core.service.job import JobError
from h2core.service.shared import dashboard_front, dashboard_request, make_pool
from h2core.words import percent


def report(scenario: Scenario, path: Path, seconds: float, cache: bool) -> Result:
    """Writes the file if there is a design. The design and the front are worked on side by side."""
    check_destination(path)
    request = make_request(scenario, seconds=seconds)
    with make_pool(cache, all_background=True) as pool:
        solving = pool.submit("solve", request)
        wants_front = len(scenario.case.objectives) > 1 and path.suffix.lower() in (".html", ".pdf", ".xlsx")
        tracing = pool.submit("front", replace(dashboard_front(request), seconds=seconds)) if wants_front else None
        print(f"Solving, for up to {seconds:g} s...", file=sys.stderr)
        try:
            result: Result = solving.result()
            if result.accounts:
                front = tracing.result() if tracing else None
                front = front.including(result) if front and front.points else None
                result = front.points[0] if front else result  # the front may have found a better design
                write_report(path, result, front)
        except JobError as error:
            raise InputError(Fault(scenario.case.name, str(error))) from error
    return result


def warm(args: argparse.Namespace) -> int:
    cases = [load_case(name) for name in args.cases or builtin_ids()]
    requests = {
        dashboard_request(make_scenario(case, preset)): f"{case.name}, {name}"
        for case in cases
        for preset, name in [(None, "baseline"), *((row.id, row.name) for row in case.presets)]
    }
    failed = False
    with make_pool(all_background=True) as pool:
        jobs = [(name, pool.submit("solve", request)) for request, name in requests.items()]
        for request, name in requests.items() if args.fronts else ():
            if len(request.scenario.case.objectives) > 1:
                jobs.append((f"{name}, trade-offs", pool.submit("front", dashboard_front(request))))
        for name, job in jobs:
            try:
                found = job.result()
            except JobError as error:
                failed, text = True, str(error)
            else:
                text = (
                    f"{len(found.points)} designs"
                    if job.task == "front"
                    else found.explanation or f"gap {percent(found.gap, 2)}"
                )
            print(f"{name}: {text}", flush=True)
    return int(failed)
