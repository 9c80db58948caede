"""Pausing inside a failing answer, in JupyterLab."""

import nbformat
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

ANSWER = """import rl_helpers as rl

def discounted_return(rewards, gamma):
    secret = 6 * 7
    {}
    return sum(rewards)"""
CHECK, DEBUG = 'rl.check("discounted_return")', 'rl.debug("discounted_return")'


def opened(lab, line, *more):
    cells = map(new_code_cell, [ANSWER.format(line), CHECK, DEBUG, *more])
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    lab.open(nbformat.v4.new_notebook(cells=list(cells), metadata={"kernelspec": kernel}))


def run(lab, text):
    lab.cell(text).locator(".cm-content").click()
    lab.page.keyboard.press("ControlOrMeta+Enter")


def reply(lab, command):
    prompt = lab.page.locator(".jp-Stdin-input:visible").last
    prompt.fill(command)
    prompt.press("Enter")


def test_a_breakpoint_stops_debug_but_not_the_check_and_the_run_goes_on(lab):
    opened(lab, "breakpoint()")
    run(lab, "def discounted_return")
    run(lab, CHECK)
    expect(lab.output(CHECK)).to_contain_text(DEBUG)

    run(lab, DEBUG)
    reply(lab, "secret + 100")
    expect(lab.output(DEBUG)).to_contain_text("142")
    expect(lab.output(DEBUG)).not_to_contain_text("It returned")
    lab.screenshot("debug_at_a_breakpoint")
    reply(lab, "c")
    expect(lab.output(DEBUG)).to_contain_text("It returned")


def test_an_exception_comes_through_and_can_be_examined(lab):
    opened(lab, "rewards[secret]", "%debug")
    run(lab, "def discounted_return")
    run(lab, DEBUG)
    expect(lab.output(DEBUG)).to_contain_text("IndexError")
    run(lab, "%debug")
    reply(lab, "secret + 100")
    expect(lab.output("%debug")).to_contain_text("142")
    lab.screenshot("debug_after_an_error")
    reply(lab, "q")


def test_jupyterlabs_own_debugger_stops_in_debug_but_not_in_the_check(lab):
    opened(lab, "secret += 100")
    run(lab, "def discounted_return")
    lab.page.locator(".jp-DebuggerBugButton").click()
    answer = lab.cell("def discounted_return")
    gutter = answer.locator(".cm-gutter.cm-breakpoint-gutter")
    expect(gutter).to_be_visible()
    beside, line = gutter.bounding_box(), answer.locator(".cm-line").last.bounding_box()
    lab.page.mouse.click(beside["x"] + beside["width"] / 2, line["y"] + line["height"] / 2)
    expect(lab.page.locator(".jp-DebuggerBreakpoint")).to_have_count(1)
    run(lab, CHECK)
    expect(lab.output(CHECK)).to_contain_text("Not yet")

    run(lab, DEBUG)
    expect(lab.page.locator(".jp-DebuggerVariables-body").first).to_contain_text("142")
    lab.screenshot("debug_in_the_debugger")
    lab.command("debugger:continue")
    expect(lab.output(DEBUG)).to_contain_text("It returned")
