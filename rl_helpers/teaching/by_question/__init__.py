"""Marking one written question for the whole class, in JupyterLab."""

from rl_helpers.teaching.by_question.page import marking_page

__all__ = ["marking_page"]
