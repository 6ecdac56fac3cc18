"""Series of moving bumps of width 1, whose true tracks are known, and the errors of any links."""
import numpy as np
from scipy.ndimage import gaussian_filter

SIDE, SPACING, COUNT, STEPS = 40, 0.4, 10, 10
AXIS = np.arange(0, SIDE + SPACING / 2, SPACING)
REACH = 1.5  # a summit belongs to every bump whose centre is this near


def make(seed, speed, noise):
    """The fields by time, y and x, and the centres by time and bump. The bumps run straight, so
    their paths cross, and they are reflected before the walls. The noise is a share of the highest
    bump, and is blurred over a cell."""
    random = np.random.default_rng(seed)
    angle, room = random.uniform(0, 2 * np.pi, COUNT), SIDE - 8
    way = random.uniform(0, room, (COUNT, 2)) + speed * np.multiply.outer(
        np.arange(STEPS), np.c_[np.cos(angle), np.sin(angle)])
    centres = 4 + abs((way + room) % (2 * room) - room)
    along = np.exp(-(AXIS - centres[..., None]) ** 2 / 2)
    fields = np.einsum("b,tbx,tby->tyx", random.uniform(0.6, 1, COUNT), along[:, :, 0],
                       along[:, :, 1])
    rough = gaussian_filter(random.normal(size=fields.shape), (0, 1, 1))
    return fields + noise * rough / rough.std(), centres


def links_of(tracks):
    """For each link of a result of mfatopology.tracks: its step, its two ends, and its proof."""
    steps = tracks.point_data["TimeStep"]
    for ids in tracks.lines:
        ids = ids[steps[ids] >= 0]
        for a, b in zip(ids, ids[1:]):
            yield (steps[a], tracks.points[a], tracks.points[b],
                   tracks.point_data["LinkCertified"][a])


def nearest_links(summits, radius):
    """The usual method: the nearest pair of free summits is linked, until that is too far apart."""
    for step, (here, there) in enumerate(zip(summits, summits[1:])):
        gaps = np.linalg.norm(here[:, None] - there, axis=2)
        while gaps.size and gaps.min() < radius:
            a, b = np.unravel_index(gaps.argmin(), gaps.shape)
            gaps[a] = gaps[:, b] = np.inf
            yield step, here[a], there[b], False


def count_errors(links, summits, centres):
    """The links and the false ones, the same of the proved ones, and the true links and the missed
    ones. A link is true if its ends have a bump in common. One is due where a bump has a summit to
    itself at both steps."""
    def bumps_at(step, point):
        return np.linalg.norm(centres[step] - point, axis=1) < REACH

    found, counts = np.zeros((STEPS - 1, COUNT), bool), np.zeros(4, int)
    for step, start, end, is_proved in links:
        shared = bumps_at(step, start) & bumps_at(step + 1, end)
        found[step] |= shared
        counts += np.outer([1, is_proved], [1, not shared.any()]).ravel()
    alone = np.array([sum((own for point in points if (own := bumps_at(step, point)).sum() == 1),
                          np.zeros(COUNT)) > 0 for step, points in enumerate(summits)])
    due = alone[1:] & alone[:-1]
    return np.r_[counts, due.sum(), (due & ~found).sum()]


def trial(mfa, seed, speed, noise, radii=()):
    """The counts of our method, and then those of nearest neighbours within each radius."""
    fields, centres = make(seed, speed, noise)
    own = {"x": AXIS, "y": AXIS, "minima": False, "saddles": False, "minimum_persistence": 0.3,
           "absolute_thresholds": True}
    summits = [mfa.critical_points(f, **own).points for f in fields]
    methods = [links_of(mfa.tracks(fields, **own)), *(nearest_links(summits, r) for r in radii)]
    return np.array([count_errors(links, summits, centres) for links in methods])
