// The footprints, satellites and points on the map, kept in step with the view.

import { fail, notify } from "./notices.js";
import { chosenCount } from "./satellites.js";
import { json } from "./service.js";
import { setPlaying } from "./timeline.js";
import { iso, parameters, view } from "./view.js";

const { colours, element, swatch, text } = Geocov;
const EMPTY = { features: [], nadirs: [], counts: [] };
const CITIES_CREDIT = "Cities: GeoNames, CC BY 4.0";
const byId = (id) => document.getElementById(id);

export class Scene {
  constructor(map) {
    this.map = map;
    this.frame = EMPTY;
    this.shapes = L.layerGroup().addTo(map);
    this.tooltip = L.tooltip({ direction: "top", offset: [0, -6] });
    map.on("mousemove", (event) => this.hover(event)).on("mouseout click", () => this.tooltip.close());
    const entries = [
      ["area", colours.footprint, "Footprint"],
      ["dot", colours.track, "Satellite"],
      ["dot", colours.covered, "Covered"],
      ["dot", colours.uncovered, "Not covered"],
    ];
    const entry = ([kind, colour, label]) => element("span", { className: "entry" }, swatch(kind, colour), label);
    byId("legend").append(...entries.map(entry));
  }

  /** `file` is where the features came from; none for the built-in cities. */
  showTargets(collection, file) {
    this.targets?.remove();
    this.source = file ?? collection;
    this.noun = !file ? "cities" : collection.features.some(Geocov.positionOf) ? "points" : "areas";
    this.targets = new Geocov.Targets(this.map, collection.features).paint(() => colours.uncovered).addTo(this.map);
    this.points = bare(collection.features.filter(({ geometry }) => geometry));
    this.map.attributionControl.removeAttribution(CITIES_CREDIT);
    if (!file) this.map.attributionControl.addAttribution(CITIES_CREDIT);
  }

  /** One request at a time, always for the latest view, so that dragging never builds a backlog. */
  async refresh() {
    this.stale = true;
    if (this.refreshing) return;
    this.refreshing = true;
    while (this.stale) {
      this.stale = false;
      const slow = setTimeout(() => (this.map.getContainer().ariaBusy = true), 400);
      const { targets } = this;
      try {
        const frame = chosenCount() ? await json("page/frame", this.request()) : EMPTY;
        notify("frame", frame.warnings);
        if (targets === this.targets) this.draw(frame);
      } catch (error) {
        fail("frame", error);
        setPlaying(false);
        this.draw(EMPTY);
      }
      clearTimeout(slow);
      this.map.getContainer().ariaBusy = false;
    }
    this.refreshing = false;
  }

  request() {
    const pixel = 78_000 / 2 ** this.map.getZoom(); // in metres
    const tolerance_m = Math.max(pixel / 8, chosenCount() / 2, 1);
    return { ...parameters(), time: iso(view.time), tolerance_m, points: this.points };
  }

  draw(frame) {
    this.frame = frame;
    const radius = Math.min(frame.nadirs.length > 300 ? 1.2 : 3.5, 2.9 + this.map.getZoom());
    const style = this.map.style("marks", { radius, color: "#09121f", weight: radius / 3, fillOpacity: 1 });
    const marks = frame.nadirs.map(([lon, lat]) => L.circleMarker([lat, lon], { ...style, fillColor: colours.track }));
    this.shapes.clearLayers().addLayer(this.map.areas(frame.features)).addLayer(L.layerGroup(marks));

    let placed = 0;
    const counts = this.targets.features.map(({ geometry }) => (geometry ? frame.counts[placed++] : 0));
    this.targets.paint((row) => colours[counts[row] ? "covered" : "uncovered"], [colours.uncovered, colours.covered]);
    const covered = counts.filter(Boolean).length;
    const tally = `${text.number(covered)} of ${text.number(placed)} ${this.noun} covered`;
    byId("share").textContent = frame.counts.length ? percent(covered, placed) : "–";
    byId("tally").textContent = frame !== EMPTY ? tally : chosenCount() ? "No result" : "Choose a satellite";
  }

  hover(event) {
    const isNear = ([lon, lat]) => this.map.latLngToContainerPoint([lat, lon]).distanceTo(event.containerPoint) < 8;
    const { satellite, area_km2: area } = this.frame.features[this.frame.nadirs.findIndex(isNear)]?.properties ?? {};
    const label = satellite ? `${satellite} · ${text.number(area)} km²` : text.name(this.targets?.pick(event, 5)?.properties);
    if (!label) this.tooltip.close();
    else this.tooltip.setLatLng(event.latlng).setContent(element("span", {}, label)).openOn(this.map);
  }
}

/** Only all is 100%, and only none is 0%. */
function percent(part, whole) {
  const share = (100 * part) / whole;
  return part && share < 0.1 ? "<0.1%" : part < whole && share > 99.9 ? ">99.9%" : `${text.number(share, 1)}%`;
}

/** A feature's geometry, with the height that its height_m column gives it. */
export function placeOf({ geometry, properties }) {
  if (geometry.type !== "Point") return geometry;
  const [lon, lat, height = Number(properties?.height_m) || 0] = geometry.coordinates;
  return { type: "Point", coordinates: [lon, lat, height] };
}

/** Only what decides coverage: it is sent with every frame. */
function bare(features) {
  const places = features.map(placeOf);
  if (places.every(({ type }) => type === "Point")) {
    return { type: "MultiPoint", coordinates: places.map(({ coordinates }) => coordinates) };
  }
  return { type: "FeatureCollection", features: places.map((geometry) => ({ type: "Feature", geometry })) };
}
