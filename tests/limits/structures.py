"""Small trusses that fail as a whole. `<name>` stands for a group's section."""

import re

import trussdsl
from trussdsl.problem.build import build_problem

E, DENSITY = 200e9, 8000.0
EN, AISC = "code = en1993\ncurve = a\n", "code = aisc360\n"

_HEAD = """
units m kN kg
material steel { E = 200 GPa, density = 8000, yield = 355 MPa, expansion = 1.2e-5 }
"""

RAFTERS = """
node left (-3, 0)
node ridge (0, 0.18)
node right (3, 0)
group rafters { <rafters>
  bar left ridge
  bar ridge right
}
support left pinned
support right pinned
case main { load ridge (0, -24) }
"""

PROP = """
node foot (0, 0)
node middle (0, 1)
node head (0, 2)
node wall (6, 1)
group prop { <prop>
  bar foot middle
  bar middle head
}
group brace { <brace>
  bar middle wall
}
support foot pinned
support head x
support wall pinned
case main { load head (0, -1500) }
"""

# Four props, whose middles one line of braces ties to a wall.
PROPS = """
node M[0] (0, 2)
support M[0] pinned
for i in 1..4 {
  node F[i] (3 * i, 0)
  node M[i] (3 * i, 2)
  node H[i] (3 * i, 4)
  support F[i] pinned
  support H[i] x
}
group props { <props>
  for i in 1..4 {
    bar F[i] M[i]
    bar M[i] H[i]
  }
}
group braces { <braces>
  for i in 1..4 { bar M[i - 1] M[i] }
}
case main { for i in 1..4 { load H[i] (0, -400) } }
"""

LEANING = """
for i in 0..4 {
  node foot[i] (1.5 * i, 0)
  node head[i] (1.5 * i, 4)
  support foot[i] pinned
}
group columns { <columns>
  for i in 0..4 { bar foot[i] head[i] }
}
group beams { <beams>
  for i in 1..4 { bar head[i - 1] head[i] }
}
group brace { <brace>
  bar foot[0] head[1]
}
case main { for i in 0..4 { load head[i] (0, -400) } }
"""

COLUMN = """
for i in 0..16 {
  node L[i] (0, i)
  node R[i] (0.4, i)
}
group chords { <chords>
  for i in 1..16 {
    bar L[i - 1] L[i]
    bar R[i - 1] R[i]
  }
}
group lacing { <lacing>
  for i in 1..16 { bar L[i] R[i] }
  for i in 1..16 step 2 { bar L[i - 1] R[i] }
  for i in 2..16 step 2 { bar R[i - 1] L[i] }
}
support L[0] pinned
support R[0] pinned
case main {
  load L[16] (0, -60)
  load R[16] (0, -60)
}
"""

STRUT = """
node foot (0, 0)
node head (0, 12)
for i in 1..11 {
  node L[i] (-0.15, i)
  node R[i] (0.15, i)
}
group chords { <chords>
  bar foot L[1]
  bar foot R[1]
  bar L[11] head
  bar R[11] head
  for i in 2..11 {
    bar L[i - 1] L[i]
    bar R[i - 1] R[i]
  }
}
group lacing { <lacing>
  for i in 1..11 { bar L[i] R[i] }
  for i in 2..11 step 2 { bar L[i - 1] R[i] }
  for i in 3..11 step 2 { bar R[i - 1] L[i] }
}
support foot pinned
support head x
case main { load head (0, -350) }
"""

DOME = """
node crown (0, 0, 0.7)
for i in 0..4 {
  node ring[i] (2 * cos(i * 72 deg), 2 * sin(i * 72 deg), 0.55)
  node foot[i] (4 * cos((i + 0.5) * 72 deg), 4 * sin((i + 0.5) * 72 deg), 0)
  support foot[i] pinned
}
group dome { <dome>
  for i in 0..4 {
    bar crown ring[i]
    bar ring[i] ring[mod(i + 1, 5)]
    bar foot[i] ring[i]
    bar foot[i] ring[mod(i + 1, 5)]
  }
}
case main { load crown (0, 0, -50) }
"""

# A half-through bridge: only its U-frames hold the top chords sideways.
PONY = """
for s in [-1, 1] {
  for i in 0..6 { node B[i, s] (2 * i, s, 0) }
  for i in 1..5 {
    node T[i, s] (2 * i, s, 1.5)
    node O[i, s] (2 * i, 1.3 * s, -0.5)
  }
  support B[0, s] pinned
  support B[6, s] y z
}
group chords { <chords>
  for s in [-1, 1] {
    bar B[0, s] T[1, s]
    bar T[5, s] B[6, s]
    for i in 2..5 { bar T[i - 1, s] T[i, s] }
    for i in 1..6 { bar B[i - 1, s] B[i, s] }
    for i in 2..3 {
      bar T[i - 1, s] B[i, s]
      bar T[7 - i, s] B[6 - i, s]
    }
  }
}
group frames { <frames>
  for i in 1..5 {
    bar B[i, -1] B[i, 1]
    bar O[i, -1] O[i, 1]
    bar O[i, -1] B[i, 1]
    bar B[i - 1, -1] B[i, 1]
    for s in [-1, 1] {
      bar B[i, s] T[i, s]
      bar O[i, s] T[i, s]
      bar O[i, s] B[i, s]
      bar B[i - 1, s] O[i, s]
    }
  }
}
case main { for i in 1..5 { for s in [-1, 1] { load B[i, s] (0, 0, -30) } } }
"""

TOWER = """
for k in 0..8 {
  for j in 0..3 {
    let turn = (j + 0.5) * 90 deg
    node N[k, j] (0.4 * cos(turn), 0.4 * sin(turn), 1.5 * k)
  }
}
for j in 0..3 { support N[0, j] pinned }
group legs { <legs>
  for k in 1..8 { for j in 0..3 { bar N[k - 1, j] N[k, j] } }
}
group lacing { <lacing>
  for k in 1..8 {
    bar N[k, 0] N[k, 2]
    for j in 0..3 {
      bar N[k, j] N[k, mod(j + 1, 4)]
      bar N[k - 1, j] N[k, mod(j + 1 + 2 * mod(k, 2), 4)]
    }
  }
}
case main { for j in 0..3 { load N[8, j] (0, 0, -90) } }
"""

ARCH = """
for i in 0..8 { node B[i] (2 * i, 1.2 * (1 - (i / 4 - 1)^2)) }
for i in 1..8 { node T[i] (2 * i - 1, 0.3 + 1.2 * (1 - ((i - 0.5) / 4 - 1)^2)) }
group chords { <chords>
  for i in 1..8 { bar B[i - 1] B[i] }
  for i in 2..8 { bar T[i - 1] T[i] }
}
group lacing { <lacing>
  for i in 1..8 {
    bar B[i - 1] T[i]
    bar T[i] B[i]
  }
}
support B[0] pinned
support B[8] pinned
case main { for i in 1..8 { load T[i] (0, -22) } }
"""


def text(structure, more="", scenario="main", **areas):
    """Areas are in cm², one or a list for each group. No bar buckles between its nodes."""
    listed = {name: area if isinstance(area, list) else [area] for name, area in areas.items()}
    stock = "".join(
        f"catalogue {name}_stock {{ areas = {a} cm^2 }}\n" for name, a in listed.items()
    )
    body = re.sub(r"<(\w+)>", r"catalogue = \1_stock", structure)
    stock += f"catalogue = {next(iter(areas))}_stock\n"
    return f"{_HEAD}buckling = none\n{stock}{body}{more}\nscenario uls = {scenario}\n"


def model(*arguments, **options):
    return trussdsl.parse(text(*arguments, **options))


def problem(*arguments, **options):
    return build_problem(model(*arguments, **options))


def solve(model, method="auto"):
    limit = {"work_limit": 0.5} if method == "auto" else {}
    return trussdsl.solve(model, method=method, jobs=1, **limit)


def check(*arguments, **options):
    return trussdsl.check(model(*arguments, **options))
