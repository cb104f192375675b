"""Solves a PRISM model with Storm, and prints the least cost and the processor seconds it took."""

import sys
import time

import stormpy
from stormpy.environments import MinMaxMethod


def main() -> None:
    """Counts building the model, and the faster of the two solvers that suit it.

    Starting Python and loading Storm are not counted.
    """
    start = time.process_time()
    program = stormpy.parse_prism_program(sys.argv[1])
    properties = stormpy.parse_properties('R{"cost"}min=? [ F "target" ]', program)
    model = stormpy.build_model(program, properties)
    building = time.process_time() - start

    solutions: list[tuple[float, float]] = []
    for method in (MinMaxMethod.TOPOLOGICAL, MinMaxMethod.VALUE_ITERATION):
        environment = stormpy.Environment()
        environment.solver().min_max().method = method
        start = time.process_time()
        result = stormpy.model_checking(
            model, properties[0], only_initial_states=True, environment=environment
        )
        cost = float(result.get_value(model.initial_states[0]))
        solutions.append((time.process_time() - start, cost))
    solving, cost = min(solutions)
    print(cost, building + solving)


if __name__ == "__main__":
    main()
