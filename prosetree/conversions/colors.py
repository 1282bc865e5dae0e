"""CSS colours, which the tree holds, as the 0xAARRGGBB integers of other formats, and back."""

import re
from functools import lru_cache

from prosetree.limits import late_pattern

_WITHOUT_COMMAS = late_pattern(
    r"(rgb|hsl)a?\(\s*([\d.%]+)(?:deg)?\s+([\d.%]+)\s+([\d.%]+)\s*(?:/\s*([\d.]+)(%?)\s*)?\)", re.IGNORECASE
)


def argb_to_css(argb: int) -> str:
    """Return "#rrggbb", or "#rrggbbaa" unless it is opaque. `argb` may be signed or unsigned."""
    alpha, rgb = argb >> 24 & 0xFF, argb & 0xFFFFFF
    return f"#{rgb:06x}" if alpha == 0xFF else f"#{rgb:06x}{alpha:02x}"


@lru_cache(maxsize=256)
def css_to_argb(color: str) -> int | None:
    """Return the unsigned integer for a hex, named, rgb() or hsl() colour; for anything else, `None`."""
    import tinycss2  # type: ignore[import-untyped]  # noqa: F401 (before its modules, or two threads can deadlock)
    from tinycss2.color3 import parse_color  # type: ignore[import-untyped]

    try:
        parsed = parse_color(_with_commas(color)) if len(color) < 100 else None
        if parsed is None or isinstance(parsed, str):
            return None
        red, green, blue, alpha = (round(255 * min(max(channel, 0), 1)) for channel in parsed)
    except (ValueError, OverflowError):
        return None
    return alpha << 24 | red << 16 | green << 8 | blue


def _with_commas(color: str) -> str:
    """Return `rgb(0 0 255 / 50%)` and the like in the older spelling."""
    found = _WITHOUT_COMMAS.fullmatch(color)
    if not found:
        return color
    alpha = float(found[5] or 1) / (100 if found[6] else 1)
    return f"{found[1]}a({found[2]}, {found[3]}, {found[4]}, {alpha})"
