"""Run the controller over a recording: delimited text or .xlsx, as it was saved.

A recording cannot answer the blower, so the blower figures are advice and no saving is claimed.

examples:
  blastctl replay my-log.csv --site my-boiler.toml --report report.html --price 120
  blastctl replay lab.txt --site my-boiler.toml --column flue=T_Ab --column air=Temperature
"""

import argparse
import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

from host_sim import bridge, files
from host_sim.commands import shared
from host_sim.config.site import Site
from host_sim.errors import UserError
from host_sim.statuses import StatusCsv, Summary, time_text
from host_sim.traces.columns import QUANTITIES
from host_sim.traces.trace import Trace

ADVICE = "Blower figures are advice: a recording cannot answer the blower, so no saving is claimed."


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", type=Path, help="the recording")
    shared.add_site(parser)
    shared.add_outputs(parser)
    shared.add_table_flags(parser, QUANTITIES)


@contextlib.contextmanager
def recording(
    args: argparse.Namespace, site: Site, summary: Summary, title: str, method: list[str]
) -> Iterator[Callable[[float, bridge.Status], None]]:
    """Takes each status for the summary, --csv and --report. `method` is read at the end."""
    inputs = [args.site, *([args.trace] if "trace" in args else [])]
    if args.csv and args.report and args.csv.resolve() == args.report.resolve():
        raise UserError("--csv and --report name the same file; give each its own")
    if (args.price or args.tonnes) and not args.report:
        shared.warn("--price and --tonnes are used only with --report")
    with contextlib.ExitStack() as stack:
        table = args.csv and StatusCsv(stack.enter_context(files.output(args.csv, inputs)))
        page = args.report and stack.enter_context(files.output(args.report, inputs))
        if page:
            from host_sim.report import findings, pages, thinning

            series, worth = thinning.Series(), findings.Worth(site.settings, args.target_o2)

        def take(t_s: float, status: bridge.Status) -> None:
            summary.add(t_s, status)
            if table:
                table.write({"t_s": t_s, **status})
            if page:
                series.add(t_s, status)
                worth.add(status)

        yield take
        if page:
            found = findings.in_words(summary, worth, args.price, args.tonnes, args.currency)
            page.write(pages.run(title, site, summary, series, found, method, "trace" not in args))


def run(args: argparse.Namespace) -> None:
    site = shared.load_site(args.site)
    trace = Trace(
        args.trace, shared.table_options(args, QUANTITIES), bridge.float_fuel(site.settings)
    )
    session, summary = bridge.Session(site.trimming(), advice_only=True), Summary()
    taken = trace.described()
    if "air" not in taken:
        trace.assumptions.append(
            f"no air temperature, so the site's air_c of {site.settings.text('air_c')} C"
        )
    if "co" not in taken:
        trace.assumptions.append("no CO, so the efficiency leaves out the CO loss")
    lines: list[str] = []
    with recording(args, site, summary, args.trace.name, lines) as take:
        for t_s, values in trace.readings():
            session.step(t_s, values)
            take(t_s, session.status())
        _doubt(summary, trace)
        lines += _account(taken, trace, summary)
    if args.json:
        shared.print_json(
            {
                "rows": summary.rows,
                "rows_skipped": trace.skipped.total(),
                "rows_with_losses": summary.with_losses,
                "skipped": trace.skipped,
                "without_losses": summary.without_losses,
                "columns": taken,
                "assumptions": trace.assumptions,
                "states": summary.states,
                "alarms": list(summary.alarms),
                "blower": "advice",
                "mean": summary.mean(),
            }
        )
    else:
        print("\n".join(lines), "\n\nMeans over the rows that have losses:", sep="")
        print(bridge.as_text(summary.mean()), end="")


def _doubt(summary: Summary, trace: Trace) -> None:
    """Warn where the result suggests a wrong column or unit."""
    flue_c = summary.mean()["flue_c"]
    if summary.with_losses * 10 < summary.rows or flue_c < 70:
        text = "few rows have losses, or the flue is very cool: check the columns and their units"
        trace.assumptions.append(text)
        shared.warn(f"{trace.path}: {text}")


def _account(taken: dict[str, str], trace: Trace, summary: Summary) -> list[str]:
    span = " to ".join(time_text(t_s, summary.first_s) for t_s in (summary.first_s, summary.last_s))
    lines = [f"{quantity}: {column}" for quantity, column in taken.items()]
    lines += [f"Assumed: {assumption}." for assumption in trace.assumptions]
    lines += [f"{summary.rows} rows read, {span}; {trace.skipped.total()} skipped."]
    lines += [f"Skipped: {text}." for text in trace.skipped_in_words()]
    lines += [f"No losses in {n} rows: {why}." for why, n in summary.without_losses.most_common()]
    lines += [
        "Rows by state: " + ", ".join(f"{state} {n}" for state, n in summary.states.items()) + "."
    ]
    lines += [
        f"Alarm {code}, first at {time_text(t_s, summary.first_s)}."
        for code, t_s in summary.alarms.items()
    ]
    return [*lines, ADVICE]
