"""The third virial coefficient C(T) of any three molecules."""


def third_virials(molecules, sets, temperatures_K, *, k12=None, quantum=False, **keywords):  # type: ignore
    """TEMPORARY."""
    from virialflow.integration.third import convergence
    from virialflow.pairs import resolve_pairs

    return convergence.third_virials(resolve_pairs(molecules, sets, k12, quantum), temperatures_K, **keywords)
