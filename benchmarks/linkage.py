"""Positions and all reactions of the ordinary hitch, beside kinepy."""

import contextlib
import io
import itertools
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np
from measure import against, best_times, peak_megabytes, require_agreement

from mechlib.files import locate, read_hitch

HITCH = read_hitch(locate("data/hitch_ordinary.toml"))
LINKAGE = HITCH.linkage
LOAD = (12_000.0, -8_000.0)
PINS = {
    "A": "lower link",
    "F": "lower link",
    "B": "implement",
    "C": "implement",
    "O3": "lift arm",
    "E": "lift arm",
    "L": "lift arm",
    "D": "ground",
    "H": "ground",
}


def with_mechlib(lengths: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    poses = LINKAGE.move({HITCH.cylinder: lengths})
    forces = poses.forces({"G": LOAD})
    return poses.points["G"], [forces.pin(pin, body) for pin, body in PINS.items()]


def kinepy_model() -> Callable[[np.ndarray], tuple]:
    """A solver with the interface of `with_mechlib`. Building it is not timed."""
    import kinepy
    from kinepy import units

    units.set_unit(units.LENGTH, units.METER)
    system = kinepy.System()
    points = LINKAGE.points
    solids = {name: system.add_solid(name) for name in LINKAGE.bodies if name != "ground"}
    solids["ground"] = system.ground
    top_link, lift_rod, barrel, piston = (system.add_solid() for _ in range(4))
    partners = {
        "A": system.ground,
        "O3": system.ground,
        "B": solids["lower link"],
        "F": lift_rod,
        "E": lift_rod,
        "C": top_link,
        "D": top_link,
        "H": barrel,
        "L": piston,
    }
    joints = [
        system.add_revolute(
            partners[pin], solids[body], (0, 0) if pin in "HL" else points[pin], points[pin]
        )
        for pin, body in PINS.items()
    ]
    cylinder = system.add_prismatic(barrel, piston)
    solids["implement"].add_force(LOAD, points["G"])
    system.pilot(cylinder)
    system.block(cylinder)
    system.compile()

    def solve(lengths: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        system.solve_statics(lengths)
        return solids["implement"].get_point(points["G"]).T, [joint.force.T for joint in joints]

    for signs in itertools.product((1, -1), repeat=3):  # find the assembly that was drawn
        system.change_signs(list(signs))
        with np.errstate(all="ignore"):
            if np.allclose(solve(np.full(2, LINKAGE.length(*HITCH.cylinder)))[0], points["G"]):
                return solve
    raise RuntimeError("kinepy found no assembly that matches the drawing")


def main() -> None:
    small, large = (np.linspace(*HITCH.stroke, count) for count in (100_000, 1_000_000))
    # Timed apart from the peer: in turns with it, the large batch took up to three times as long.
    once, tenfold = best_times(4, lambda: with_mechlib(small), lambda: with_mechlib(large))
    jobs = [lambda: with_mechlib(small)]
    if find_spec("kinepy"):
        with contextlib.redirect_stdout(io.StringIO()):
            peer = kinepy_model()
        place, forces = with_mechlib(small)
        peer_place, peer_forces = peer(small)
        require_agreement("the position in m", np.abs(place - peer_place).max(), at_most=1e-9)
        # kinepy reports a joint's force on its first solid, which is the partner here.
        require_agreement("each force in N", np.abs(np.add(forces, peer_forces)).max(), at_most=0.1)
        jobs.append(lambda: peer(small))
    else:
        print("kinepy is not installed (extra `peers`): no ratio")
    own, *peers = best_times(4, *jobs)
    print(f"100,000 poses of the ordinary hitch: {own * 10:.3g} us a pose")
    against("peak memory, MB", peak_megabytes(lambda: with_mechlib(small)), at_most=500)
    against("time for ten times the poses, as a multiple", tenfold / once, at_most=12)
    for theirs in peers:
        print(f"kinepy: {theirs * 10:.3g} us a pose")
        against("times faster than kinepy", theirs / own, at_least=3)


if __name__ == "__main__":
    main()
