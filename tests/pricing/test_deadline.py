from pricing.deadline import Deadline


def test_time_that_is_kept_back_ends_one_part_and_is_left_for_the_next():
    deadline = Deadline(1000)
    deadline.keep_back(1000)
    assert (deadline.expired, deadline.flag[0], deadline.remaining) == (True, 1, 0)
    deadline.keep_back(0)
    assert deadline.expired  # what has been cut short must not pass for finished
    deadline.release()
    assert (deadline.expired, deadline.flag[0]) == (False, 0)
    assert deadline.remaining > 900


def test_nothing_releases_a_request_to_stop():
    deadline = Deadline()
    deadline.expire()
    deadline.release()
    assert (deadline.flag[0], deadline.expired, deadline.remaining_in_all) == (1, True, 0)
