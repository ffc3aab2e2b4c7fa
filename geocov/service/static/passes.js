// The next passes over a place that was clicked.

import { notify } from "./notices.js";
import { chosenCount, windowOf } from "./satellites.js";
import { placeOf } from "./scene.js";
import { json } from "./service.js";
import { setPlaying } from "./timeline.js";
import { change, parameters, watch } from "./view.js";

const { element, passTable, text } = Geocov;
const HOUR = 3_600_000;
const SHOWN = 8;

export class Passes {
  constructor(map, scene) {
    this.map = map;
    this.site = null;
    map.on("click", (event) => this.choose(event, scene.targets?.pick(event, 5)));
    watch((changes) => {
      if (Object.keys(changes).some((name) => name !== "time" && name !== "map")) this.close();
    });
  }

  /** The request for the passes over the last place clicked. Large constellations get a shorter window. */
  request() {
    if (!this.site) throw new Error("Click a place on the map first.");
    const hours = chosenCount() > 500 ? 2 : chosenCount() > 30 ? 24 : 72;
    return { ...parameters(), points: this.site, ...windowOf(hours * HOUR) };
  }

  async choose({ latlng }, feature) {
    if (Math.abs(latlng.lat) > 90 || Math.abs(latlng.lng) > 180) return;
    const isPoint = feature && Geocov.positionOf(feature);
    const [lon, lat] = isPoint || [latlng.lng, latlng.lat];
    const name = (isPoint && text.name(feature.properties)) || text.place([lon, lat]);
    const geometry = isPoint ? placeOf(feature) : { type: "Point", coordinates: [lon, lat] };
    this.site = { type: "Feature", geometry, properties: { name } };
    const body = element("div", {}, element("p", {}, "Finding the next passes…"));
    this.close();
    notify("download");
    this.map.showCard([lat, lon], name, body);
    document.getElementById("hint").hidden = true;
    const { signal } = (this.pending = new AbortController());
    try {
      if (!chosenCount()) throw new Error("Choose a satellite first.");
      const request = this.request();
      const { features } = await json("v1/passes", request, signal);
      body.replaceChildren(...this.listed(features, request));
    } catch (error) {
      body.replaceChildren(element("p", {}, error.message));
    }
  }

  listed(features, { start, end }) {
    const hours = text.number((Date.parse(end) - Date.parse(start)) / HOUR, 1);
    const when = `in the ${hours} hours from ${text.time(start).slice(5, 16)}`;
    if (!features.length) return [element("p", {}, `No pass ${when}.`)];
    const first = features.length > SHOWN ? `; the first ${SHOWN}:` : ":";
    const goTo = (pass) => {
      setPlaying(false);
      change({ time: Date.parse(pass.peak_time) });
    };
    const note = element("p", {}, `${text.count(features.length, "pass")} ${when}${first}`);
    return [note, passTable(features.slice(0, SHOWN).map(({ properties }) => properties), goTo)];
  }

  close() {
    this.pending?.abort();
    this.map.closeCard();
  }
}
