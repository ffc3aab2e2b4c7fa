"""What QGIS paints, pixel by pixel, against the definition of coverage."""

import numpy as np
import pytest
from pyproj import Transformer

import geocov

VIEWS = [
    ("EPSG:4326", [-180, -90, 180, 90]),
    ("EPSG:3857", [-2e7, -2e7, 2e7, 2e7]),
    ("EPSG:3413", [-9e6, -9e6, 9e6, 9e6]),
    ("EPSG:3031", [-9e6, -9e6, 9e6, 9e6]),
    ("EPSG:3031", [-1e6, -4e6, 4e6, 1e6]),
]


def paint(q, position, views):
    """For each view: places on the map, and the opacity there of the preview and of the layer."""
    q.toolbar("geocov")
    q.dock.sensor.cone.setChecked(False)
    q.dock.satellites.height_km.setValue(position[2])
    q.dock.satellites.place(*position[:2])
    q.click(q.dock.footprints)
    samples = []
    for crs, box in views:
        q.set_view(crs, box)
        q.pause(0.1)
        q.settle()
        settings = q.core.QgsMapSettings(q.canvas.mapSettings())
        settings.setBackgroundColor(q.core.QgsSymbolLayerUtils.decodeColor("0,0,0,0"))
        job = q.core.QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        images = q.plugin.preview.item.picture.pixmap().toImage(), job.renderedImage()
        pixels = [(x, y) for x in range(4, images[1].width(), 9) for y in range(4, images[1].height(), 9)]
        places = [settings.mapToPixel().toMapCoordinatesF(x + 0.5, y + 0.5) for x, y in pixels]
        alphas = [[image.pixelColor(*pixel).alpha() for pixel in pixels] for image in images]
        samples.append(
            [[place.x() for place in places], [place.y() for place in places], *alphas, settings.mapUnitsPerPixel()]
        )
    return samples


@pytest.mark.parametrize("position", [(0, 90, 3000), (170, -60, 20000), (179, 10, 20000)])
def test_caps_and_cuts_in_every_projection(qgis, position):
    footprint = geocov.footprint(geocov.Satellite.at(*position), geocov.Sensor())
    painted = 0
    for (crs, _), (x, y, *alphas, pixel) in zip(VIEWS, qgis(paint, position, VIEWS), strict=True):
        steps = 7 * pixel * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]])[:, :, None]
        x, y = np.array(x) + steps[0], np.array(y) + steps[1]
        lon, lat = Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
        on_map = (np.abs(lat) <= 90).all(axis=0) & (np.abs(x) < {"EPSG:4326": 180}.get(crs, 2e7)).all(axis=0)
        covered = footprint.contains((lon + 180) % 360 - 180, lat.clip(-90, 90))
        for alpha in np.array(alphas):
            assert not alpha[on_map & ~covered.any(axis=0)].any(), crs
            assert (alpha[on_map & covered.all(axis=0)] > 0).all(), crs
        fill = np.array(alphas[1])[on_map & covered.all(axis=0)]
        assert (fill <= 64).all(), f"a seam crosses the footprint in {crs}"
        painted += len(fill)
    assert painted > 1000
