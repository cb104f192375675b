"""Solves a PRISM model with Storm, and prints the least cost and the processor seconds it took."""

import sys
import time

import stormpy  # type: ignore[import-untyped,import-not-found,unused-ignore]


def solve(path: str) -> float:
    """Builds only what the property needs, and solves it in topological order."""
    program = stormpy.parse_prism_program(path)
    properties = stormpy.parse_properties('R{"cost"}min=? [ F "target" ]', program)
    model = stormpy.build_model(program, properties)
    environment = stormpy.Environment()
    environment.solver_environment.minmax_solver_environment.method = (
        stormpy.MinMaxMethod.topological
    )
    result = stormpy.model_checking(
        model, properties[0], only_initial_states=True, environment=environment
    )
    return float(result.at(model.initial_states[0]))


def main() -> None:
    """Starting Python and loading Storm are not counted."""
    start = time.process_time()
    cost = solve(sys.argv[1])
    print(cost, time.process_time() - start)


if __name__ == "__main__":
    main()
