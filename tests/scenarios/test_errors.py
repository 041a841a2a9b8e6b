from sawtwin.scenarios.errors import suggest


def test_a_near_miss_is_suggested_whatever_its_capitals():
    assert suggest("MDF 81", ["Oak 18", "MDF 18"]) == 'did you mean "MDF 18"?'
    assert suggest("KERFF", ["kerf", "trim"]) == 'did you mean "kerf"?'
