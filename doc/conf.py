"""Sphinx settings."""

from sage_pisigma import __version__

project = "sage_pisigma"
release = __version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "none"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
html_show_copyright = False
html_theme_options = {"page_width": "1180px", "code_font_size": "0.78em"}
mathjax3_config = {"tex": {"macros": {"ZZ": r"\mathbb{Z}", "QQ": r"\mathbb{Q}"}}}
