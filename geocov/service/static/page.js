// The page, put together from its parts.

import { bindDownload, bindOpening } from "./files.js";
import { fail } from "./notices.js";
import { Passes } from "./passes.js";
import { showCatalogue } from "./satellites.js";
import { Scene } from "./scene.js";
import { bindSensor } from "./sensor.js";
import { json } from "./service.js";
import { change, fromUrl, query, view, watch } from "./view.js";

const LONGEST_LINK = 8000;

function showUrl(map, suggested) {
  const wanted = fromUrl(suggested);
  if (wanted.map) map.setView([wanted.map[1], wanted.map[0]], wanted.map[2], { animate: false });
  else map.showWorld();
  change(wanted);
}

function placeInUrl(map) {
  const { lng, lat } = map.getCenter();
  const place = [lng.toFixed(4), lat.toFixed(4), map.getZoom().toFixed(2)].map(Number);
  change({ map: map.showsWorld() ? null : place });
}

async function start() {
  const map = new Geocov.WorldMap("map", await json("static/land.geojson"));
  const [orbits, points] = await Promise.all([json("page/satellites"), json("page/cities")]);
  const scene = new Scene(map);
  scene.showTargets(points);
  bindSensor(map);
  bindOpening(scene, { orbits, points });
  bindDownload(scene, new Passes(map, scene));
  showUrl(map, showCatalogue(orbits));

  function follow() {
    const link = document.getElementById("ogc");
    const href = `ogc?${query()}`;
    Object.assign(link, { href, hidden: Boolean(view.orbits) || href.length > LONGEST_LINK });
    scene.refresh();
  }
  watch(follow);
  follow();
  map.on("moveend", () => placeInUrl(map));
  window.onhashchange = () => showUrl(map, { time: view.time });
  Geocov.map = map;
}

start().catch((error) => fail("start", error));
