"""Which footprints touch which regions, and how much of them they cover."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..arrays import Array, expand
from ..blocks import Progress
from ..columns import Columns
from ..footprint import wkb
from ..footprint.polygons import outline_blocks
from .classify import Scene
from .shares import share_of
from .targets import Regions


def classify_regions(scene: Scene, regions: Regions, tolerance_m: float, progress: Progress = None) -> Columns:
    """The columns of `classify`, with angles at each region's inner point, and the share of its area covered."""
    position, up = regions.centres.place()
    count, best = np.zeros(regions.size, dtype=np.int64), np.full(regions.size, -1)
    angles, share = np.full((4, regions.size), np.nan), np.zeros(regions.size)
    for region, (views, parts) in enumerate(_overlaps(scene, regions, tolerance_m, progress)):
        if parts:
            described = scene.describe(views, position[:, [region]], up[:, [region]])
            highest = described[0].argmax()
            count[region], best[region] = len(np.unique(views // len(scene.times))), views[highest]
            angles[:, region], share[region] = described[:, highest], share_of(regions, region, parts)
    columns = scene.columns(best, angles)
    return {"covered": count > 0, "n_satellites": count, **columns, "area_fraction": share}


def join_regions(
    scene: Scene, regions: Regions, tolerance_m: float, progress: Progress = None
) -> tuple[Array, Columns]:
    views, shares = [np.empty(0, dtype=np.intp)], []
    for index, (touching, parts) in enumerate(_overlaps(scene, regions, tolerance_m, progress)):
        views.append(touching)
        shares += [share_of(regions, index, [part]) for part in parts]
    region, view = expand(np.array([len(touching) for touching in views[1:]], dtype=np.intp))[0], np.concatenate(views)
    angles = scene.describe(view, *regions.centres.rows(region).place())
    return region, {**scene.columns(view, angles, joined=True), "area_fraction": np.array(shares, dtype=float)}


def _overlaps(
    scene: Scene, regions: Regions, tolerance_m: float, progress: Progress
) -> Iterator[tuple[Array, list[Any]]]:
    """For each region, the views that touch it and the part of it that each covers."""
    if scene.sun:
        regions.warn_if_wide_for_the_sun()
    overlay, boxes, owners = regions.overlay, [], []
    footprints: list[Any] = []
    for block in outline_blocks(scene.views, tolerance_m):
        for row, shape in enumerate(block.wkb()):
            for ring in block.shapes.rings(row):
                boxes.append([*ring.min(axis=0), *ring.max(axis=0)])
                owners.append(len(footprints))
            footprints.append(overlay.load(shape))
    box, owner = np.reshape(boxes, (-1, 4)), np.array(owners, dtype=np.intp)
    _, up = regions.centres.place()
    for region, polygons in enumerate(regions.polygons):
        near = np.zeros(len(box), dtype=bool)
        for exterior, *_ in polygons:
            near |= ((box[:, :2] <= exterior.max(axis=0)) & (box[:, 2:] >= exterior.min(axis=0))).all(axis=1)
        views = np.unique(owner[near])
        if scene.sun:
            views = views[scene.sunlit(views, up[:, [region]])[:, 0]]
        parts = {view: overlay.intersection(footprints[view], regions.shapes[region]) for view in views}
        parts = {view: part for view, part in parts.items() if wkb.polygons_of(overlay.dump(part))}
        yield np.array(list(parts), dtype=np.intp), list(parts.values())
        if progress:
            progress((region + 1) / regions.size)
