"""The same model through `use`, `part`, `place`, `if`, `require` and a function."""

import re

STOCK = "stock.truss"
_NODE = re.compile(r"node (\S+) \((.*)\)")
_OWN_NAME = re.compile(r"\b(n|g)\d+\b")


def in_parts(text, shift, named):
    """The model's text, and that of the file STOCK, which it uses. Every other node is written
    `shift` away along each axis, and placed back. If `named`, what the part makes gets a prefix."""
    main, stock, frame, nodes = [], [], [], []
    homes = {"material": stock, "catalogue": stock, "node": nodes}
    homes |= dict.fromkeys(("group", "bars", "support"), frame)
    for statement in _statements(text):
        homes.get(statement.split()[0], main).append(statement)
    chosen = re.findall(r"^(?:let|vary) (\w+)", text, re.MULTILINE)
    values = "".join(f"{name}, " for name in chosen)
    far, back = [], ""
    for name, place in (_NODE.fullmatch(node).groups() for node in nodes[1::2]):
        far.append(f"node {name} ({', '.join(f'away({x}, by)' for x in place.split(', '))})")
        back = ", ".join("-shift" for _ in place.split(", "))
    stock += [
        "let away(x, by) = x + by",
        f"part far({values}by) {{",
        *far,
        "}",
        f"part frame({values}shift, bare = 0) {{",
        'require shift > 0 and not bare == 1 "the arguments are mixed up"',
        *nodes[::2],
        f"place far({values}by = shift) at ({back})",
        "if bare == 0 {",
        *frame,
        "}",
        "}",
    ]
    rest = "\n".join(main)
    rest = re.sub(r"^load .*$", _one_of_two, rest, flags=re.MULTILINE)
    rest = _OWN_NAME.sub(r"main.\g<0>", rest) if named else rest
    place = f"place {'main = ' * named}frame({values}{shift!r})"
    return f'use "{STOCK}"\n{rest}\n{place}\n', "\n".join(stock) + "\n"


def _one_of_two(load):
    return f"if away(1, 1) < 2 {{\n{load[0]}\n{load[0]}\n}} else {{\n{load[0]}\n}}"


def _statements(text):
    """Those at the top level, each with its block."""
    lines, depth = [], 0
    for line in filter(None, text.splitlines()):
        lines.append(line)
        depth += line.count("{") - line.count("}")
        if not depth:
            yield "\n".join(lines)
            lines = []
