from hypothesis import given

from contrl_viewer.diagnose.precedents.alignment import LeftOut
from contrl_viewer.diagnose.precedents.comparison import Comparison, Point
from contrl_viewer.edifact.place import position_place
from tests.diagnose.precedents.test_precedents import BODIES, changed, compared, invoice


def comparison_of(body, accepted=None, reported=lambda message: []):
    precedents, message = compared(body, accepted)
    points = [Point(place, "Why.", reported_as="12") for place in reported(message)]
    near = points[0].place if points else None
    return Comparison(precedents, precedents.profile_for(message), message, points, near)


def names(comparison, number):
    row = comparison.rows[number]
    sides = (comparison.ours, row.ours), (comparison.theirs, row.theirs)
    return tuple(None if index is None else side.shape.names[index] for side, index in sides)


def test_the_most_similar_one_is_chosen():
    accepted = [invoice(1, 5), invoice(2).replace("UNS", "FTX+AAI'UNS"), invoice(3)]
    assert comparison_of(invoice(4), accepted).theirs.message.document_number == "RE-3"


def test_a_gap_faces_the_segment_that_fills_it_and_another_qualifier_its_counterpart():
    comparison = comparison_of(changed("RFF+ON:P4'", "").replace("NAD+SU", "NAD+SE"))
    rows = [names(comparison, comparison.row_of[each]) for each in comparison.points]
    assert rows == [(None, "RFF+ON"), ("NAD+SE", "NAD+SU")]


def test_the_line_that_matters_gets_the_only_accepted_line():
    comparison = comparison_of(changed("PRI+AAA:7.5'", "", lines=9), [invoice(1, 1)])
    (point,) = comparison.points
    assert names(comparison, comparison.row_of[point]) == (None, "PRI+AAA")


def test_further_accepted_lines_are_folded():
    comparison = comparison_of(invoice(4, 1), [invoice(1, 50)])
    assert [row.left_out for row in comparison.rows if row.ours is None] == [LeftOut.THEIR_LINES]


def test_reported_places_come_first_and_take_in_the_difference_there():
    def reported(message):
        return [position_place(message, 7).inside(2), position_place(message, 2).gap_after()]

    comparison = comparison_of(changed("RFF+ON:P4'", "").replace("EUR", "USD"), None, reported)
    currency, unexplained, order = comparison.points
    assert (currency.reported_as, currency.place.value) == ("12", "USD")
    assert names(comparison, comparison.row_of[unexplained]) == (None, None)
    assert (order.reported_as, order.lacking) == ("", "RFF+ON")


def test_of_a_long_message_the_ends_and_the_reported_place_are_compared():
    comparison = comparison_of(
        changed("PRI+AAA:5000.5", "PRI+AAA:X", lines=10_000),
        reported=lambda message: [position_place(message, 8 + 3 * 5000).inside(2, 2)],
    )
    assert [each.place.value for each in comparison.points if each.reported_as] == ["X"]
    assert [row.left_out for row in comparison.rows].count(LeftOut.STRETCH) == 2
    assert len(comparison.rows) < 10_000


@given(BODIES, BODIES)
def test_every_segment_has_one_row_and_the_order_is_kept(body, other):
    comparison = comparison_of(body, [other])
    ours = [row.ours for row in comparison.rows if row.ours is not None]
    theirs = [row.theirs for row in comparison.rows if row.theirs is not None]
    assert ours == list(range(len(comparison.ours.starts)))
    assert theirs == sorted(set(theirs))
