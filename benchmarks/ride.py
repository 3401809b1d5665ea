"""Suspension.respond beside a multibody model of the same hitch in Exudyn."""

import warnings
from importlib.util import find_spec

import numpy as np
from measure import against, best_times, peak_megabytes, require_agreement

from mechlib.files import locate, read_hitch
from mechlib.linkage import (
    DraftRecord,
    Suspension,
    fluctuating_draft,
    stone_strike,
    tune_suspension,
)

HITCH = read_hitch(locate("data/hitch_damped.toml"))
RIDE = Suspension(HITCH, mass=800, inertia=300, stiffness=2e5, damping=1.2e4, draft=12e3)


def noisy(seconds: float) -> DraftRecord:
    """A rough field at 1 kHz, with 300 N of white noise."""
    field = fluctuating_draft(12e3, duration=seconds)
    time = np.arange(1000 * seconds + 1) / 1e3
    noise = np.r_[0, np.random.default_rng(1).normal(0, 300, len(time) - 1)]
    return DraftRecord(
        time, np.interp(time, field.time, field.force) - field.force[0] + 12e3 + noise
    )


def with_exudyn(
    record: DraftRecord, step: float = 1e-3, oil: float = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """The centre's height, and the pull on the tractor, at each step. `oil` is the stiffness of
    the cylinder in N/m, or 0 for a rigid one."""
    import exudyn
    from exudyn import itemInterface as item

    container = exudyn.SystemContainer()
    system = container.AddSystem()
    linkage = HITCH.linkage
    nodes = {}
    markers: dict[str, list] = {name: [] for name in linkage.points}
    for body, held in linkage.bodies.items():
        if body == "ground":
            origin = np.zeros(2)
            solid = system.AddObject(item.ObjectGround())
        else:
            origin = linkage.points["G" if body == "implement" else held[0]]
            nodes[body] = node = system.AddNode(
                item.NodeRigidBody2D(referenceCoordinates=[*origin, 0])
            )
            mass, inertia = (RIDE.mass, RIDE.inertia) if body == "implement" else (1e-3, 1e-5)
            solid = system.AddObject(
                item.ObjectRigidBody2D(nodeNumber=node, mass=mass, inertia=inertia)
            )
        for name in held:
            place = [*(linkage.points[name] - origin), 0]
            markers[name].append(
                system.AddMarker(item.MarkerBodyPosition(bodyNumber=solid, localPosition=place))
            )
    for shared in markers.values():
        if len(shared) == 2:
            system.AddObject(item.ObjectJointRevolute2D(markerNumbers=shared))
    held = linkage.forces(HITCH.loads(RIDE.draft, RIDE.weight))
    springs = {HITCH.spring: (RIDE.stiffness, RIDE.damping)} | (
        {HITCH.cylinder: (oil, 0)} if oil else {}
    )
    for rod in linkage.rods:
        ends = [markers[name][0] for name in rod]
        length = linkage.length(*rod)
        if rod in springs:
            stiffness, damping = springs[rod]
            free = length - held.rod(*rod) / stiffness
            system.AddObject(
                item.SpringDamper(
                    markerNumbers=ends, referenceLength=free, stiffness=stiffness, damping=damping
                )
            )
        else:
            system.AddObject(item.DistanceConstraint(markerNumbers=ends, distance=length))
    time = np.arange(round(record.time[-1] / step) + 1) * step
    draft = np.interp(time, record.time, record.force)
    loads = [[force, -RIDE.weight, 0] for force in draft.tolist()]
    system.AddLoad(
        item.Force(
            markerNumber=markers["G"][0],
            loadVectorUserFunction=lambda _, t, __: loads[round(t / step)],
        )
    )
    kinds = exudyn.OutputVariableType.Displacement, exudyn.OutputVariableType.Acceleration
    sensors = [
        system.AddSensor(
            item.SensorNode(
                nodeNumber=nodes["implement"],
                outputVariableType=kind,
                storeInternal=True,
                writeToFile=False,
            )
        )
        for kind in kinds
    ]
    system.Assemble()
    settings = exudyn.SimulationSettings()
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = step
    stepping = settings.timeIntegration
    stepping.endTime = time[-1]
    stepping.numberOfSteps = len(time) - 1
    stepping.verboseMode = 0
    stepping.newton.useModifiedNewton = True
    exudyn.MainSolverImplicitSecondOrder().SolveSystem(system, settings)
    moved, accelerated = (system.GetSensorStoredData(sensor) for sensor in sensors)
    return moved[:, 2], draft - RIDE.mass * accelerated[:, 1]


def main() -> None:
    warnings.simplefilter("ignore")
    minute = noisy(60)
    ten = noisy(600)
    hour = noisy(3600)
    jobs = [lambda: RIDE.respond(minute), lambda: RIDE.respond(ten)]
    if find_spec("exudyn"):
        ours = RIDE.respond(minute)
        height, pull = with_exudyn(minute)
        depth_miss = abs(height + ours.depth_change).max() / ours.depth_range
        require_agreement("the depth, over its range,", depth_miss, at_most=1e-3)
        pull_miss = abs(pull - ours.force).max() / ours.peak_force
        require_agreement("the pull, over its peak,", pull_miss, at_most=1e-3)
        jobs.append(lambda: with_exudyn(minute))
    own, tenfold, *peers = best_times(3, *jobs)
    print(f"respond, a minute at 1 kHz: {own / 0.06:.3g} us a sample")
    against("time for ten minutes over one", tenfold / own, at_most=12)
    against("peak memory for an hour, MB", peak_megabytes(lambda: RIDE.respond(hour)), at_most=2000)
    against(
        "seconds to tune on ten minutes",
        *best_times(1, lambda: tune_suspension(RIDE, ten, 0.03)),
        at_most=30,
    )
    if not peers:
        print("Exudyn is not installed (extra `peers`): no ratio")
        return
    (peer,) = peers
    print(f"Exudyn: {peer / 0.06:.3g} us a sample")
    against("times faster than Exudyn", peer / own, at_least=15)
    for oil in (0, 7e7):
        pull = with_exudyn(stone_strike(12e3, 20e3), 5e-5, oil)[1]
        print(f"A stone in Exudyn, oil column {oil or 'rigid'}: peak pull {pull.max():.0f} N")


if __name__ == "__main__":
    main()
