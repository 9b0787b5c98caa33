"""Which group of a FIFO queue the local stack runs next."""

import math

from copydesk_cli.local.host.group_order import GroupOrder


class Queue:
    def __init__(self, groups):
        self.order = GroupOrder()
        self.messages = []
        self.send(groups)

    def send(self, groups):
        self.messages += [{"group_id": group, "visible_at": 0} for group in groups]

    def start(self):
        if group := self.order.choose(self.messages):
            next(message for message in self.messages if message["group_id"] == group)["visible_at"] = math.inf
        return group

    def finish(self):
        self.messages = [message for message in self.messages if not message["visible_at"]]
        self.order.forget_empty_groups(self.messages)

    def run(self, count):
        started = ""
        for _ in range(count):
            started += self.start()
            self.finish()
        return started


def test_groups_run_side_by_side_but_one_message_of_each_at_a_time():
    queue = Queue("abab")

    assert [queue.start() for _ in range(3)] == ["b", "a", None]


def test_backlogs_are_worked_off_oldest_first():
    assert Queue("abcabcabc").run(9) == "cbaabcabc"


def test_a_group_with_no_backlog_goes_first_each_time():
    queue = Queue("ab" * 50)
    queue.run(2)

    for _ in range(2):
        assert not queue.order.extra_processes(queue.messages)
        queue.send("u")
        assert queue.order.extra_processes(queue.messages)
        assert queue.run(3) == "uab"


def test_a_trickle_of_new_groups_does_not_starve_a_backlog():
    queue = Queue("a" * 9)
    started = queue.run(1)
    for group in "bcdefghi":
        queue.send(group)
        started += queue.run(1)

    assert started == "abcdafgha"


def test_the_first_messages_of_a_large_import_leave_a_process_for_a_group_that_comes_later():
    queue = Queue("abcd")
    queue.start()
    assert queue.order.extra_processes(queue.messages) == 0
    queue.send("u")
    assert (queue.order.extra_processes(queue.messages), queue.start()) == (1, "u")
