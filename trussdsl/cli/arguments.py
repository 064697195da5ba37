"""The commands and flags. This loads nothing heavy, so that `--help` is instant."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter

from trussdsl import __version__, defaults

_EXIT_STATUS = """
exit status:
  0    a feasible design, or a passed check
  1    none found, proven infeasible, or a failed check
  2    bad input or usage, or output that cannot be written
  130  interrupted; the best design so far is still written
  141  standard output is a closed pipe; files are still written
  143  like 130, for SIGTERM (129 for SIGHUP)
"""


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="trussdsl",
        description="Find the lightest truss that can be built from stock sections.",
        epilog=_examples(
            "new pratt roof.truss",
            "solve roof.truss -o roof.json",
            "check roof.truss --design roof.json",
        )
        + _EXIT_STATUS,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"trussdsl {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str, *examples: str, model: bool = True) -> ArgumentParser:
        sub = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=_examples(*(f"{name} {example}".strip() for example in examples)),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation would break when a flag is added
        )
        if model:
            sub.add_argument("model", metavar="MODEL", help="a .truss file")
            sub.add_argument(
                "--set",
                type=_assignment,
                action="append",
                default=[],
                metavar="NAME=VALUE",
                help="replace the value of a `let`; may be repeated",
            )
        if name in ("solve", "check", "sweep", "verify", "compile"):
            sub.add_argument("--strict", action="store_true", help="make warnings errors")
        if name in ("solve", "check"):
            listing = "print the combinations, the cases and the envelopes, whatever the model"
            sub.add_argument("--loads", action="store_true", help=listing)
        if name == "lsp":  # its output is the protocol
            sub.set_defaults(json=False)
        else:
            sub.add_argument("--json", action="store_true", help="print one JSON object instead")
        return sub

    _new(
        command(
            "new",
            "start a model of a standard truss, or list the kinds",
            "",
            "pratt roof.truss",
            model=False,
        )
    )
    _solve(
        command(
            "solve",
            "find the lightest design",
            "roof.truss",
            "roof.truss --set span=24 --time-limit 30 -o roof.json",
            "tower.truss --method milo --backend scip --gap 0.01",
        )
    )
    _check(
        command(
            "check",
            "validate a model, or analyse a design",
            "roof.truss",
            "roof.truss --design roof.json",
        )
    )
    _sweep(
        command(
            "sweep",
            "solve every combination of some parameters",
            "roof.truss --set span=18,24 --set panels='8..12 step 2' -o study.csv",
        )
    )
    _plot(
        command(
            "plot",
            "draw a model or a design",
            "roof.truss -o roof.svg",
            "roof.truss --design roof.json --colour force --deformed -o roof.png",
        )
    )
    _report(
        command(
            "report",
            "write a report (.html) or calculations (.pdf) for a saved result",
            "roof.truss --design roof.json -o roof.html",
        )
    )
    _verify(
        command(
            "verify",
            "test a design, and the theorems behind the method, on this truss",
            "roof.truss",
            "roof.truss --design roof.json --seed 7",
        )
    )
    _compile(
        command(
            "compile",
            "write the optimisation model for any solver",
            "roof.truss --backend scip",
            "roof.truss -o roof.lp",
        )
    )
    _import(
        command(
            "import",
            "make a model of tables, a DXF drawing, or a Nastran or Abaqus deck",
            "nodes.csv bars.csv supports.csv loads.csv -o roof.truss",
            "plan.dxf --tolerance 0.5 -o roof.truss",
            model=False,
        )
    )
    _export(
        command(
            "export",
            "write a design as CSV, DXF, Nastran, OpenSees or a plain model",
            "roof.truss --design roof.json -o members.csv",
        )
    )
    _fmt(command("fmt", "tidy the layout of models", "roof.truss", "--check *.truss", model=False))
    _lsp(command("lsp", "serve an editor as a language server", "--stdio", model=False))
    _sections(
        command(
            "sections",
            "list and search the built-in sections",
            "EN10210 CHS",
            "'CHS 60*'",
            model=False,
        )
    )
    command("backends", "list the solvers and whether they are installed", "--json", model=False)
    return parser


def _new(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", nargs="?", metavar="KIND", help="such as pratt, warren or tower")
    add("file", nargs="?", metavar="FILE", help="default: KIND.truss")
    add("--force", action="store_true", help="replace the file if it exists")


def _solve(parser: ArgumentParser) -> None:
    add = parser.add_argument
    _solver_flags(parser)
    add("--start", metavar="RESULT.json", help="continue from this design")
    add("--seeds", type=int, metavar="N", help="run N seeds on a core each, and keep the best")
    add("--report", metavar="FILE", help="also write a report (.html) or calculations (.pdf)")
    add("-o", "--output", metavar="RESULT.json", help="save the result")


def _sweep(parser: ArgumentParser) -> None:
    _solver_flags(parser)
    parser.add_argument("--plot", metavar="FILE", help="chart the weights: .svg, .png or .pdf")
    parser.add_argument("-o", "--output", metavar="STUDY.csv", help="default: beside the model")


def _plot(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--design", metavar="RESULT.json", help="the sections to draw")
    add("--colour", "--color", choices=("utilisation", "force"), default="utilisation")
    add("--scenario", metavar="NAME", help="default: the envelope of all")
    add("--deformed", action="store_true", help="add the deformed shape")
    add("--chosen-only", action="store_true", help="hide the starting shape, or the removed bars")
    add("--mode", type=int, metavar="N", help="draw the Nth mode of giving way or of vibration")
    add("--view", type=float, nargs=2, metavar=("AZIMUTH", "ELEVATION"), help="in 3D, degrees")
    add("--watch", action="store_true", help="draw again whenever a file changes")
    add("-o", "--output", metavar="FILE", help=".svg, .png or .pdf (default: beside the model)")


def _report(parser: ArgumentParser) -> None:
    parser.add_argument("--design", metavar="RESULT.json", help="the saved result")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help=".html or .pdf; default: .html beside the model"
    )


def _import(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("sources", nargs="+", metavar="SOURCE", help="files, or a folder of tables")
    add("--units", metavar="'LENGTH FORCE MASS'", help="of a source that does not say")
    add("--column", action="append", metavar="HEADING=ROLE", help="tables: what a column holds")
    add("--tolerance", type=float, metavar="LENGTH", help="DXF: join ends this close")
    add("-o", "--output", metavar="MODEL.truss", help="default: beside the source")


def _export(parser: ArgumentParser) -> None:
    parser.add_argument("--design", metavar="RESULT.json", help="the sections to write")
    parser.add_argument(
        "-o", "--output", metavar="FILE", required=True, help=".csv, .dxf, .bdf, .py or .truss"
    )


def _fmt(parser: ArgumentParser) -> None:
    parser.add_argument("models", nargs="+", metavar="MODEL", help=".truss files")
    parser.add_argument("--check", action="store_true", help="change nothing; exit 1 if untidy")


def _lsp(parser: ArgumentParser) -> None:
    summary = "talk on standard input and output, as it always does"
    parser.add_argument("--stdio", action="store_true", help=summary)


def _sections(parser: ArgumentParser) -> None:
    parser.add_argument("query", nargs="*", metavar="QUERY", help="a family, or part of a name")


def _solver_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--method", choices=defaults.METHODS, default="auto", help="default: auto")
    add(
        "--backend",
        metavar="NAME",
        help="highs (default), scip, cbc, gurobi; for nlp: scipy (default), scip, gurobi",
    )
    add("--time-limit", type=float, metavar="SECONDS", help="stop after this long")
    add(
        "--gap",
        type=float,
        default=defaults.GAP,
        metavar="FRACTION",
        help="stop once proven this close to the lightest (default: %(default)g)",
    )
    add("--seed", type=int, default=0, metavar="N", help="for the random choices (default: 0)")
    add("--jobs", type=int, metavar="N", help="how many cores to use (default: all)")
    add("--work-limit", type=float, metavar="N", help="about seconds, but repeatable with --seed")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    _model_flags(parser)


def _check(parser: ArgumentParser) -> None:
    given = parser.add_mutually_exclusive_group().add_argument
    given("--design", metavar="RESULT.json", help="the sections to analyse")
    given("--solution", metavar="FILE.sol", help="an outside solver's answer to `compile`")
    summary = "keep generated scenarios that govern nothing in the JSON's tables"
    parser.add_argument("--all-scenarios", action="store_true", help=summary)
    parser.add_argument("--watch", action="store_true", help="check again whenever a file changes")
    parser.add_argument("-o", "--output", metavar="RESULT.json", help="save the result")


def _compile(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--method", choices=("milo", "nlp"), default="milo", help="default: milo")
    add("--backend", metavar="NAME", help="highs (default), scip, cbc, gurobi; nlp: scip, gurobi")
    _model_flags(parser)
    add("-o", "--output", metavar="FILE", help=".mps, .lp or .cip (default: beside the model)")


def _verify(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--design", metavar="RESULT.json", help="the design to test (default: solve first)")
    add("--seed", type=int, metavar="N", help="repeat the run that printed this seed")
    add("--examples", type=int, default=defaults.EXAMPLES, metavar="N", help="for each property")


def _model_flags(parser: ArgumentParser) -> None:
    summary = "keep scenarios that are convex combinations of others"
    parser.add_argument("--no-prune", dest="prune", action="store_false", help=summary)
    summary = "for milo: add cuts and narrower ranges to the paper's model"
    parser.add_argument("--strengthen", action="store_true", help=summary)


def _examples(*lines: str) -> str:
    return "examples:\n" + "".join(f"  trussdsl {line}\n" for line in lines)


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and value.strip()):
        raise ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name.strip(), value
