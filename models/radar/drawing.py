"""A plan as an SVG picture."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from html import escape

from .maps import SECTORS, Cell, centre
from .planner import Plan

MARGIN, LEGEND_WIDTH, HEADER = 24, 240, 64
EXACT, SHORT, IGNORED, INK, BEAM = "#dcefe2", "#e3dcf3", "#c3c8ce", "#17293b", "#1f6fb2"
UNWATCHED = "#4a4358"
EXCESS = ("#ffd166", "#f58b3c", "#d1342f")  # by 1, by 2, by more


def to_svg(plan: Plan) -> str:
    radar_map = plan.radar_map
    unit = max(min(52, 1100 / max(radar_map.width, radar_map.height)), 14)
    map_width, map_height = (unit * (radar_map.width + 0.5), unit * (centre((0, radar_map.height - 1))[1] + 1.16))
    width, height = max(map_width, 300) + LEGEND_WIDTH + 3 * MARGIN, max(map_height, 330) + HEADER + MARGIN
    title = f"Over-coverage {plan.over_coverage} ({plan.status}; lower bound {plan.lower_bound})"
    facts = f"{len(plan.coverage.actual)} cells, {len(radar_map.stations)} stations, reach {radar_map.reach}"
    facts += f"; {len(plan.coverage.unwatched)} cells unwatched" * bool(plan.coverage.unwatched)
    hexagon = _points(_polar(1 / math.sqrt(3), 30 + 60 * corner) for corner in range(6))
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
            f'font-family="system-ui, sans-serif" font-size="13" fill="{INK}">',
            f"<title>{title}</title>",
            f'<defs><polygon id="cell" points="{hexagon}" stroke="#fff" stroke-width=".05"/></defs>',
            '<rect width="100%" height="100%" fill="#fff"/>',
            f'<text x="{MARGIN}" y="30" font-size="19" font-weight="bold">{title}</text>',
            f'<text x="{MARGIN}" y="50">{facts}</text>',
            f'<g transform="translate({MARGIN + unit / 2:.1f} {HEADER + unit * 0.58:.1f}) scale({unit:.2f})">',
            *(_cell(plan, cell) for cell in radar_map.cells),
            *(
                _station(s.name, centre((s.column, s.row)), plan.settings[s.name], radar_map.reach)
                for s in radar_map.stations
            ),
            *(_label(s.name, centre((s.column, s.row)), radar_map.width) for s in radar_map.stations),
            f'</g><g transform="translate({width - LEGEND_WIDTH - MARGIN + 12:.0f} {HEADER + 14})">',
            *_legend(plan),
            "</g></svg>\n",
        ]
    )


def _cell(plan: Plan, cell: Cell) -> str:
    wanted = plan.coverage.wanted[cell]
    excess, ignored = plan.coverage.actual[cell] - wanted, cell in plan.radar_map.insignificant
    plain = IGNORED if ignored else UNWATCHED if not wanted else SHORT if wanted < plan.radar_map.coverage else EXACT
    x, y = centre(cell)
    shape = f'<use href="#cell" x="{x:g}" y="{y:.3f}" fill="{EXCESS[min(excess, 3) - 1] if excess else plain}"/>'
    return shape + (_cross(x, y) if ignored else "")


def _cross(x: float, y: float) -> str:
    return f'<path d="M{x - 0.15:.2f} {y - 0.15:.2f}l.3 .3m0 -.3l-.3 .3" stroke="{INK}" stroke-width=".05"/>'


def _station(name: str, at: tuple[float, float], reaches: tuple[int, ...], most: int) -> str:
    """Draw a station. True-size sectors would overlap three deep, so each is small, in proportion to its reach."""
    wedges = []
    for sector, reach in enumerate(reaches):
        if reach:
            radius = 0.2 + 0.62 * reach / most
            first, last = (_points([_polar(radius, 360 * edge / SECTORS)]) for edge in (sector, sector + 1))
            wedges.append(f"M0 0L{first}A{radius:.2f} {radius:.2f} 0 0 1 {last}z")
    return (
        f'<g transform="translate({at[0]:g} {at[1]:.3f})"><title>{escape(name)}: {" ".join(map(str, reaches))}</title>'
        f'<path d="{"".join(wedges)}" fill="{BEAM}" fill-opacity=".5" stroke="{BEAM}" stroke-width=".025"/>'
        '<circle r=".12"/></g>'
    )


def _label(name: str, at: tuple[float, float], columns: int) -> str:
    """Draw a name large and scale it down, since browsers will not set type a third of a unit high."""
    side = "start" if at[0] < 1 and len(name) > 4 else "end" if at[0] > columns - 1.6 and len(name) > 4 else "middle"
    shift = {"start": -0.4, "end": 0.4, "middle": 0}[side]
    return (
        f'<text transform="translate({at[0] + shift:g} {at[1] + 0.44:.3f}) scale(.025)" text-anchor="{side}" '
        f'stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">{escape(name)}</text>'
    )


def _legend(plan: Plan) -> Iterator[str]:
    reach = plan.radar_map.reach
    fills = [
        (EXACT, f"covered {plan.radar_map.coverage} times, as desired"),
        (SHORT, "covered by all that can reach it"),
        (UNWATCHED, "unwatched: none can reach it"),
        (IGNORED, "insignificant (crossed)"),
        *zip(EXCESS, ("over-covered by 1", "over-covered by 2", "over-covered by 3 or more"), strict=True),
    ]
    entries = [(f'<use href="#cell" fill="{fill}"/>' + _cross(0, 0) * (fill == IGNORED), text) for fill, text in fills]
    entries += [
        (_station("station", (0, 0), (0,) * SECTORS, reach), "station"),
        (_station("sector", (-0.3, 0), (0, 0, 0, 0, 0, 1), reach), "sector on, to distance 1"),
        (_station("sector", (-0.3, 0.3), (0, 0, 0, 0, 0, reach), reach), f"sector on, to distance {reach}"),
    ]
    for line, (symbol, text) in enumerate(entries):
        yield f'<g transform="translate(0 {31 * line})"><g transform="scale(24)">{symbol}</g>'
        yield f'<text x="22" y="5">{text}</text></g>'


def _polar(radius: float, degrees: float) -> tuple[float, float]:
    return radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees))


def _points(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.3f},{y:.3f}" for x, y in points)
