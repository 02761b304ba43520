"""The tables and the plot of docs/performance.md."""
import math
import platform
import re
import subprocess
from pathlib import Path

COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
PLOTTED = {"int-product": "integer product, by bits", "quartic": "quartic in Z[[x]], by terms",
           "mod-exp": "exp mod p, by terms", "sqrt2": "sqrt(2) in Z_7, by digits"}


def figure(value):
    """Three significant digits."""
    return f"{float(f'{value:.3g}'):,g}"


def seconds(result):
    if result is None:
        return "timed out"
    scale, unit = next((s, u) for s, u in [(1, "s"), (1e-3, "ms"), (1e-6, "µs")] if result.seconds >= s or u == "µs")
    return f"{figure(result.seconds / scale)} {unit}"


def verdict(is_met):
    return "" if is_met else " **missed**"


def table(header, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows])


def settings(track):
    """The columns. AVX2 has its own only on a processor that has more."""
    names = {"one": "one thread", "all": "all threads"}
    return {**names, "avx2": "AVX2, one thread"} if kernel(track) == "avx512" else names


def kernel(track):
    return subprocess.check_output([track.runner, "time", "int-product", "64"], text=True).split()[2]


def races(track, results, timeout):
    rows, columns = [], settings(track)
    for (job, size, peer, target), theirs in results:
        ours = {setting: track.ours(job, size, setting) for setting in columns}
        ratios = {setting: (theirs.seconds if theirs else timeout) / result.seconds for setting, result in ours.items()}
        mark = "" if theirs else "> "
        aim = "" if target is None else figure(target) + verdict(ratios["one"] >= target)
        memory = f"{ours['one'].megabytes:.0f} / {theirs.megabytes:.0f}" if theirs else f"{ours['one'].megabytes:.0f} /"
        rows.append([job, f"{size:,}" if size else "", peer, seconds(theirs), seconds(ours["one"]),
                     *(mark + figure(ratio) for ratio in ratios.values()), aim, memory])
    header = ["job", "size", "peer", "peer's time", "our time", *columns.values(), "target", "peak MB, ours / peer's"]
    return table(header, rows)


def short(track, results):
    """One row for each job, and one column for each size."""
    rows = {}
    for (job, size, _, target), theirs in results:
        ours = track.ours(job, size, "one")
        ratio = theirs.seconds / ours.seconds
        rows.setdefault(job, [job, figure(target)]).append(f"{figure(ratio)} in {seconds(ours)}{verdict(ratio >= target)}")
    sizes = sorted({size for (_, size, *_), _ in results})
    return table(["job", "target", *(f"{size} terms" for size in sizes)], rows.values())


def derived(track, results, parts):
    rows, columns = [], settings(track)

    def add(name, value, least=None, most=None):
        aim = f"{least} or more{verdict(value('one') >= least)}" if least else f"{most} or less{verdict(value('one') <= most)}"
        rows.append([name, *(figure(value(setting)) for setting in columns), aim])

    def mean(name, is_counted, least):
        part = [(job, size, theirs) for (job, size, *_), theirs in results if is_counted(job, size) and theirs]
        if part:
            add(f"geometric mean of the {len(part)} ratios of {name}",
                lambda s: math.prod(theirs.seconds / track.ours(job, size, s).seconds for job, size, theirs in part) ** (1 / len(part)), least)

    mean("the basic operations", parts["basic"], 2 if kernel(track) == "avx512" else 1)
    mean("the equations", parts["equations"], 1.5)
    mean("local-1 to local-5", lambda job, size: re.fullmatch("local-[1-5]", job), 10)
    for job, most in [("online-product", 5), ("unforeseen-product", 15), ("catalan-modular", 15)]:
        add(f"{job} over offline-product, 2^20 terms",
            lambda s: track.ours(job, 2**20, s).seconds / track.ours("offline-product", 2**20, s).seconds, most=most)
    for job in ("implicit", "differential", "partitions", "rooted-trees"):
        add(f"{job} over recursive, 10^5 terms",
            lambda s: track.ours(job, 10**5, s).seconds / track.ours("recursive", 10**5, s).seconds, most=5)
    if any(job == "curve-cases" for (job, *_), _ in results):
        cases = [(k, track.theirs("curve-cases", k, "Singular")) for k in range(1, len(track.input("curve-cases", 0)) + 1)]
        least = min(theirs.seconds / track.ours("curve-cases", k, "one").seconds for k, theirs in cases if theirs)
        rows.append(["least ratio on any one of curve-cases", figure(least), *[""] * (len(columns) - 1), f"1 or more{verdict(least >= 1)}"])
    return table(["figure", *columns.values(), "target"], rows)


def several(track):
    """The cost of each job in several variables, in units of another job."""
    costs = [(f"several-{name}", 700, f"mod-{name}", 700**2, 3) for name in ("product", "inverse", "exp")]
    rows = []
    for job, degree, unit, size, most in [*costs, ("several-prepare", 100, "several-product-of-answer", 100, 15)]:
        ours = track.ours(job, degree, "one")
        cost = ours.seconds / track.ours(unit, size, "one").seconds
        rows.append([job, degree, seconds(ours), f"{unit}, {size:,}", figure(cost), f"{most} or less{verdict(cost <= most)}"])
    return table(["job", "degree", "time", "unit", "cost in units", "target"], rows)


def growth(track, sizes_by_job, most_by_job):
    rows = []
    for job, sizes in sizes_by_job.items():
        for small, large in zip(sizes, sizes[1:]):
            a, b = (track.ours(job, size, "all") for size in (small, large))
            most = most_by_job.get(job)
            aim = f"{most} or less{verdict(b and b.seconds <= most * a.seconds)}" if most else ""
            factors = [figure(b.seconds / a.seconds), aim, f"{a.megabytes:.0f}", f"{b.megabytes:.0f}"] if b else ["", aim, "", ""]
            rows.append([job, f"{small:,}", seconds(a), seconds(b), *factors])
    return table(["job", "size", "time", "time at ten times the size", "factor", "target", "peak MB", "peak MB at ten times"], rows)


def panel(title, lines):
    """A log-log plot of lines, each a name and a list of (size, seconds)."""
    logs = [[math.log10(point[axis]) for _, points in lines for point in points] for axis in (0, 1)]
    (left, right), (low, high) = ((math.floor(min(values)), math.ceil(max(values))) for values in logs)

    def at(x, y):
        return 60 + 330 * (x - left) / (right - left), 240 - 200 * (y - low) / (high - low)

    def text(x, y, anchor, words, colour="black"):
        return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'

    parts = [text(225, 22, "middle", title)]
    for k in range(left, right + 1):
        parts += [f'<path d="M{at(k, low)[0]:.0f} 40V240" stroke="#ddd"/>', text(at(k, low)[0], 256, "middle", f"1e{k}")]
    for k in range(low, high + 1):
        parts += [f'<path d="M60 {at(left, k)[1]:.0f}H390" stroke="#ddd"/>', text(54, at(left, k)[1] + 4, "end", f"1e{k} s")]
    for row, ((name, points), colour) in enumerate(zip(lines, COLOURS)):
        places = [at(math.log10(size), math.log10(time)) for size, time in points]
        parts.append(f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in places)}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}"/>' for x, y in places]
        parts.append(text(68, 56 + 15 * row, "start", name, colour))
    return "\n".join(parts)


def plot(track, results):
    panels = []
    for job, title in PLOTTED.items():
        entries = [(size, peer) for (name, size, peer, _), _ in results if name == job]
        if not entries:
            continue
        largest, peer = max(entries) if job != "sqrt2" else min(entries)
        sizes = [largest // 4**k for k in (3, 2, 1, 0)]
        lines = [(name, [(size, track.ours(job, size, setting).seconds) for size in sizes])
                 for name, setting in [("seriatim, one thread", "one"), ("with AVX2", "avx2")] if setting in settings(track)]
        theirs = [(size, track.theirs(job, size, peer)) for size in sizes]
        panels.append(panel(title, lines + [(peer, [(size, result.seconds) for size, result in theirs if result])]))
    placed = "\n".join(f'<g transform="translate({420 * (i % 2)} {280 * (i // 2)})">\n{body}\n</g>' for i, body in enumerate(panels))
    return ('<svg xmlns="http://www.w3.org/2000/svg" width="840" height="560" font-family="sans-serif" font-size="12">\n'
            f'<rect width="100%" height="100%" fill="white"/>\n{placed}\n</svg>\n')


def machine(track, installed):
    cpuinfo = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else [platform.processor()]
    rust = subprocess.check_output(["rustc", "--version"], text=True).split()[1]
    return (f"Measured on {len(names)} cores of an {names[0]}, with the `{kernel(track)}` kernel and Rust {rust}. "
            f"The peers are {', '.join(installed.values())}.")


def write(docs, track, installed, results, groups, sizes_by_job, most_by_job, timeout):
    """Replaces the parts of the page that stand between markers. Each group says which races it takes."""
    page = docs / "performance.md"
    taken = {name: [r for r in results if takes(*r[0][:2])] for name, takes in groups.items()}
    taken["races"] = [r for r in results if not any(r in part for part in taken.values())]
    parts = {"machine": machine(track, installed), "derived": derived(track, results, groups),
             "short": short(track, taken.pop("short")), "costs": several(track),
             "growth": growth(track, sizes_by_job, most_by_job),
             **{name: races(track, part, timeout) for name, part in taken.items()}}
    (docs / "performance.svg").write_text(plot(track, results))
    text = page.read_text()
    for name, body in parts.items():
        text = re.sub(f"(<!-- {name} -->\n).*?(<!-- end -->)", lambda m: f"{m[1]}{body}\n{m[2]}", text, count=1, flags=re.S)
    page.write_text(text)
