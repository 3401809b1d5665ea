"""Each finding's links in the report land on the sections that show it."""

import re

import nbformat
import pytest
from support import PAPERS, ROOT

from mechlib.runner._report import report

# For each of a finding's links in turn, words that its section shows.
SHOWN = {
    "riser": {
        "Lever arm": ["Arc length is not the lever arm", "this is the true rise"],
        "Dropped s² term": ["is not the value of eq. 7", "the probable cause"],
        "Unexplained turn of the second riser": ["15.94", "for which we found no cause"],
        "Origin of the printed rises": ["4.08 cm"],
        "Uncertain radius": ["That contradicts the paper", "least and the greatest radius"],
        "Rounding": ["from the rounded free angle"],
        "Ukrainian 2EI": ["2EI stands under the integral"],
        "Ukrainian radii": ["The two arcs have equal radii"],
        "Ukrainian tasks": ["The upper arc opens and the lower closes"],
    },
    "planter": {
        "Swapped guides": ["due to a swap of the two guides"],
        "Factor in eq. 3": ["The dimensions are wrong", "computed with the right form"],
        "Length of the guide": ["the paper never prints", "holds only for a length of"],
        "Meaning of impact": ["Holds for a jump in speed"],
        "What stays fixed as the depth changes": ["Holds for more of the same circle"],
        "Meaning of an unchanged course": ["Its course hardly changes with depth"],
        "Rounded values from plots": ["Two values are only rounded"],
        "Rough values from plots": ["The few that remain are rough"],
        "Polynomials": ["Perhaps meant as a fitted trend line"],
    },
    "hitch": {
        "Lever arm in eq. 9": ["The paper measures it from", "The remedy is the same"],
        "Unsigned arms": ["an arm is negative"],
        "Upright mast": ["C stands right above B"],
        "Other divisions by zero": ["a denominator passes through zero"],
        "Cosine in eq. 1": ["The ratio is already a cosine"],
        "Missing side": ["Pythagoras supplies the missing"],
        "Letter in eq. 11": ["<td>11</td>"],
        "Letter in eq. 45": ["<td>45</td>"],
        "Prime in eqs. 62 and 63": ["a prime is easily lost"],
        "Primes in eqs. 67 and 68": ["<td>67</td>"],
    },
}


@pytest.mark.parametrize("paper", PAPERS)
def test_every_link_lands_where_its_finding_is_shown(paper):
    page = report({paper: nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4)})
    findings, _, chapter = page.partition("<section ")
    chapter = re.sub(r"<td [^>]*>", "<td>", chapter)
    sections = dict(re.findall(r'(?s)<h2 id="([\w-]+)">(.*?)(?=<h2|</section>)', chapter))
    links = {
        name: re.findall(r'href="#([\w-]+)"', text)
        for name, text in re.findall(r"(?s)<p><strong>(.*?)\.</strong>(.*?)</p>", findings)
    }
    assert links.keys() == SHOWN[paper].keys()
    for name, anchors in links.items():
        for anchor, words in zip(anchors, SHOWN[paper][name], strict=True):
            assert words in sections[anchor], name
