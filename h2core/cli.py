"""The command line. docs/command-line.md is its contract."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from h2core import __version__, printing
from h2core.case.case import Case
from h2core.case.reader import builtin_ids, read_case
from h2core.decide.front import DEFAULT_FRONT_SECONDS, DEFAULT_POINTS
from h2core.errors import Fault, InputError
from h2core.geo.commands import register as register_geo
from h2core.request import DEFAULT_GAP, DEFAULT_SECONDS

BAD_INPUT = 2
EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 3, "timeout": 4}
#: The most faults that are printed; a broken column can have thousands.
MOST_FAULTS = 50


def _pairs(option: str, entries: Sequence[str]) -> dict[str, float | str]:
    if bad := [entry for entry in entries if "=" not in entry]:
        raise InputError(*(Fault(f"{option} {entry}", "has no value. Write it as NAME=VALUE.") for entry in bad))
    return {name.strip(): value.strip() for name, _, value in (entry.rpartition("=") for entry in entries)}


def _emit(args: argparse.Namespace, data: dict[str, Any], text: str) -> None:
    print(json.dumps(data, allow_nan=False) if args.json else text)


def _progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _case(args: argparse.Namespace) -> Case:
    """The case that a command names. Its warnings go to standard error."""
    reading = read_case(args.case, args.decimal, args.table)
    if reading.warnings:
        _progress(printing.warnings_text(reading.warnings, MOST_FAULTS))
    return reading.case


def _app(args: argparse.Namespace) -> int:
    from h2core.launch import serve  # each command imports only what it needs, so that the others start quickly

    return serve(args.port, args.address)


def _check(args: argparse.Namespace) -> int:
    reading = read_case(args.case, args.decimal, args.table)
    print(printing.case_text(reading.case))
    if reading.warnings:
        print(f"\n{printing.warnings_text(reading.warnings, MOST_FAULTS)}")
    return 0


def _export(args: argparse.Namespace) -> int:
    from h2core.case.writer import export_case

    case = _case(args)
    if not args.force and args.output.is_file() and args.output.resolve() == Path(args.case).resolve():
        raise InputError(Fault(str(args.output), "is the file being read. Choose another, or add --force."))
    export_case(case, args.output, args.force)
    print(f"Wrote {case.name} to {args.output}")
    return 0


def _solve(args: argparse.Namespace) -> int:
    from h2core.api import solve

    result = solve(
        _case(args),
        preset=args.preset,
        changes=_pairs("--set", args.set),
        objective=args.objective,
        caps=_pairs("--cap", args.cap),
        gap=args.gap,
        time_limit=args.time_limit,
        cache=not args.no_cache,
        on_progress=lambda result: _progress(printing.progress_text(result)),
    )
    _emit(args, result.to_json(), printing.result_text(result))
    return EXIT_STATUS[result.status]


def _pareto(args: argparse.Namespace) -> int:
    from h2core.api import pareto

    front = pareto(
        _case(args),
        preset=args.preset,
        changes=_pairs("--set", args.set),
        points=args.points,
        gap=args.gap,
        time_limit=args.time_limit,
        cache=not args.no_cache,
        on_progress=lambda front: _progress(f"{front.stage}: {len(front.points)} designs"),
    )
    _emit(args, front.to_json(), printing.front_text(front))
    return EXIT_STATUS[front.failure.status] if front.failure else 0


def _report(args: argparse.Namespace) -> int:
    from h2core.case.scenario import make_scenario
    from h2core.service.commands import report

    scenario = make_scenario(_case(args), args.preset, _pairs("--set", args.set))
    result = report(scenario, Path(args.output), args.time_limit, not args.no_cache)
    print(f"Wrote {args.output}" if result.accounts else printing.result_text(result))
    return EXIT_STATUS[result.status]


def _warm(args: argparse.Namespace) -> int:
    from h2core.service.commands import warm

    return warm(args)


def _validate(args: argparse.Namespace) -> int:
    from h2core.service.shared import make_pool
    from h2core.validation.studies import studies

    chosen = studies(args.cases)
    with make_pool(cache=False, all_background=True) as pool:
        found = []
        for job in [pool.submit("validate", study) for study in chosen]:
            found.append(job.result())
            _progress(f"Checked {found[-1].title}")
    _emit(args, {"studies": [entry.to_json() for entry in found]}, "\n\n".join(map(printing.validation_text, found)))
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="h2core", description="Design a hydrogen supply chain.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, help: str, case: bool = True) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=help, description=help)
        sub.set_defaults(run=run, json=False)
        if case:
            sub.add_argument("case", metavar="CASE", help=f"{', '.join(builtin_ids())}, or a folder, .xlsx or .zip")
            sub.add_argument(
                "--table", action="append", default=[], metavar="FILE", help="a file that replaces the table it holds"
            )
            sub.add_argument(
                "--decimal", metavar="MARK", help="point or comma: how to read a file whose numbers could be either"
            )
        return sub

    def scenario_options(sub: argparse.ArgumentParser, seconds: float, prints: bool = True) -> None:
        sub.add_argument("--preset", metavar="P", help="one of the case's presets; 'h2core check' lists them")
        sub.add_argument("--set", action="append", default=[], metavar="LEVER=VALUE", help="a lever or an override")
        sub.add_argument("--time-limit", type=float, default=seconds, metavar="SECONDS", help=f"default {seconds:g}")
        sub.add_argument("--no-cache", action="store_true", help="solve afresh, reusing no stored result")
        if prints:
            sub.add_argument("--gap", type=float, default=DEFAULT_GAP, metavar="G", help="stop once proven this close")
            sub.add_argument("--json", action="store_true", help="print one JSON object")

    app = command("app", _app, "serve the dashboard", case=False)
    app.add_argument("--port", type=int, default=8501, metavar="N")
    app.add_argument("--address", default="127.0.0.1", help="what to listen on; default: this computer only")
    command("check", _check, "check a case, and list its presets, levers and objectives")
    export = command("export", _export, "write a case as a workbook, a zip or a folder")
    export.add_argument("-o", "--output", type=Path, required=True, metavar="PATH", help=".xlsx, .zip, or a folder")
    export.add_argument("--force", action="store_true", help="replace the case that is already there")
    solve = command("solve", _solve, "find the best design")
    scenario_options(solve, DEFAULT_SECONDS)
    solve.add_argument("--objective", metavar="NAME", help="default: the case's first")
    solve.add_argument("--cap", action="append", default=[], metavar="NAME=VALUE", help="a limit on an objective")
    pareto = command("pareto", _pareto, "trace the trade-off between the case's objectives")
    scenario_options(pareto, DEFAULT_FRONT_SECONDS)
    pareto.add_argument("--points", type=int, default=DEFAULT_POINTS, metavar="N", help=f"default {DEFAULT_POINTS}")
    report = command("report", _report, "write a decision brief, or the results, to a file")
    scenario_options(report, DEFAULT_SECONDS, prints=False)
    report.add_argument("-o", "--output", required=True, metavar="FILE", help=".pdf, .html, .xlsx, .geojson or .mps")
    warm = command("warm", _warm, "solve the presets ahead of a meeting", case=False)
    warm.add_argument("cases", nargs="*", metavar="CASE", help="default: every built-in case")
    warm.add_argument("--fronts", action="store_true", help="trace their trade-offs too, a minute each")
    validate = command("validate", _validate, "set our figures beside the papers'", case=False)
    validate.add_argument("cases", nargs="*", metavar="STUDY", help="default: all")
    validate.add_argument("--json", action="store_true", help="print one JSON object")
    register_geo(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a case's names may have letters that the terminal lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = args.run(args)
    except InputError as error:
        for fault in error.faults[:MOST_FAULTS]:
            print(fault, file=sys.stderr)
        if len(error.faults) > MOST_FAULTS:
            print(f"... and {len(error.faults) - MOST_FAULTS} more.", file=sys.stderr)
        if args.json:
            print(json.dumps({"status": "bad_input", "errors": [vars(fault) for fault in error.faults]}))
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
