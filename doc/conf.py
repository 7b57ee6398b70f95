"""Sphinx settings."""

from sage_pisigma import __version__

project = "sage_pisigma"
release = __version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "none"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
mathjax3_config = {"tex": {"macros": {"ZZ": r"\mathbb{Z}", "QQ": r"\mathbb{Q}"}}}
