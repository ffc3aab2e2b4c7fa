// The sensor's controls, and the target that can be dragged on the map.

import { notify } from "./notices.js";
import { change, numbers, view, watch } from "./view.js";

const [pointing, target] = ["pointing", "target"].map((id) => document.getElementById(id));

// A slider moves by the square root of its angle: from high orbits, only the first few degrees matter.
const toSlider = (angle) => Math.sign(angle) * Math.sqrt(Math.abs(angle));
const fromSlider = (position) => Number((position * Math.abs(position)).toFixed(1));

function bindAngle(slider) {
  const name = slider.dataset.for;
  const box = document.getElementById(name);
  const blank = name === "half_angle_deg" ? null : 0;
  Object.assign(slider, { step: "any", min: toSlider(slider.min), max: toSlider(slider.max) });
  slider.oninput = () => change({ [name]: fromSlider(slider.valueAsNumber) });
  box.onchange = () => change({ [name]: box.value === "" ? blank : box.valueAsNumber });
  watch((changes) => {
    if (!(name in changes)) return;
    box.value = view[name] ?? "";
    if (fromSlider(slider.valueAsNumber) !== view[name]) slider.value = toSlider(view[name] ?? 90);
  });
}

export function bindSensor(map) {
  const icon = L.divIcon({ className: "target", iconSize: [20, 20] });
  const marker = L.marker([0, 0], { icon, draggable: true, title: "Target" });
  marker.on("drag", ({ latlng }) => {
    const clamped = (value, most) => Number(Math.max(-most, Math.min(most, value)).toFixed(3));
    change({ target: [clamped(latlng.lng, 180), clamped(latlng.lat, 90)] });
  });
  document.querySelectorAll("[data-for]").forEach(bindAngle);
  pointing.onchange = () => change({ pointing: pointing.value });
  target.onchange = () => {
    const place = numbers(target.value, 2);
    notify("target", place ? [] : [`"${target.value}" is not a place. Write it like 12.5, 41.9.`], "error");
    change({ target: place ?? view.target });
  };
  watch((changes) => {
    if (!("pointing" in changes || "target" in changes)) return;
    const aimed = view.pointing === "target";
    [pointing.value, target.value] = [view.pointing, view.target.join(", ")];
    document.querySelectorAll(".turn").forEach((row) => (row.hidden = aimed));
    document.querySelectorAll(".aim").forEach((row) => (row.hidden = !aimed));
    marker.setLatLng([view.target[1], view.target[0]]);
    if (aimed) marker.addTo(map);
    else marker.remove();
  });
}
