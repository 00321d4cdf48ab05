import gc
import weakref

from q2s.lazy import remembered


class Doubler:
    calls = 0

    @remembered
    def double(self, number):
        self.calls += 1
        return 2 * number


def test_each_object_works_a_result_out_once():
    one, other = Doubler(), Doubler()
    assert [one.double(1), one.double(1), one.double(2), other.double(1)] == [2, 2, 4, 2]
    assert (one.calls, other.calls) == (2, 1)


def test_an_object_is_freed_without_the_collector():
    gc.disable()
    try:
        one = Doubler()
        one.double(1)
        alive = weakref.ref(one)
        del one
        assert alive() is None
    finally:
        gc.enable()
