"""The colours of pages and plots. They stay apart for colour-blind readers (Okabe & Ito 2008)."""

INK = "#1c2733"
MUTED = "#5b6875"
WALKWAY = "#d3d9df"
RACK, RACK_EDGE = "#efe5d0", "#b8a47a"
STAIRS = "#cc79a7"
PLAN = "#0072b2"
BOUND = "#009e73"
ACCENT = "#d55e00"
SERIES = (PLAN, ACCENT, BOUND, STAIRS, "#e69f00", "#56b4e9")
