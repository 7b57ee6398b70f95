"""Sphinx settings. Formulas become MathML, which browsers show without a script or a network."""

from docutils import nodes
from latex2mathml.converter import convert

from sage_pisigma import __version__

project = "sage_pisigma"
release = __version__
extensions = ["sphinx.ext.autodoc"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "none"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
html_show_copyright = False
html_theme_options = {"page_width": "1180px", "code_font_size": "0.78em"}
html_math_renderer = "mathml"


def visit_formula(writer, node):
    text = node.astext().replace(r"\ZZ", r"\mathbb{Z}").replace(r"\QQ", r"\mathbb{Q}")
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(text, display=display))
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (visit_formula, None), (visit_formula, None))
