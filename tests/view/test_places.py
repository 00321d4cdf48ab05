import numpy as np
import pytest

from q2s.view.routes import Routes


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_values_stand_nowhere_and_have_no_breadth(kb_of):
    """A search gets there by a property that leads to things from some subjects and to values from others."""
    index = kb_of(':ann :owns :bike . :bob :owns "a kite" .')._state.index
    routes, find = Routes(index), index.core.dictionary.find_key
    assert routes.place(np.array([find('"a kite"')], np.int32)).breadth == 0
    assert routes.place(np.array([find("<http://example.org/ann>")], np.int32)).breadth > 0
