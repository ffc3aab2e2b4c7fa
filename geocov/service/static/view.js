// What the page shows. It is kept in the URL's fragment, under the API's parameter names.

const ANGLES = ["half_angle_deg", "min_elevation_deg", "roll_deg", "pitch_deg"];
const DEFAULTS = {
  satellites: null,
  half_angle_deg: null,
  min_elevation_deg: 5,
  pointing: "geodetic",
  roll_deg: 0,
  pitch_deg: 0,
  target: [0, 0],
  map: null,
};

/** `satellites` is null for all of them, `time` is in milliseconds, `map` is [lon, lat, zoom] or null for the world. */
export const view = { ...DEFAULTS, time: Date.now(), orbits: null };
const listeners = [];
let saving = null;

export const watch = (listener) => listeners.push(listener);

export function change(changes) {
  Object.assign(view, changes);
  listeners.forEach((listener) => listener(changes));
  saving ??= setTimeout(save, 400); // browsers refuse a history that changes with every frame
}

export const iso = (time) => new Date(time).toISOString().replace(".000", "");

export function numbers(text, count) {
  const values = (text ?? "").split(",").map((part) => (part.trim() ? Number(part) : NaN));
  return values.length === count && values.every(Number.isFinite) ? values : null;
}

/** Milliseconds from ISO 8601 text, which is UTC unless it names a zone; NaN if it is not a time. */
export function parseTime(text) {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ]+(\d\d:\d\d(?::\d\d(?:\.\d+)?)?))? ?(Z|[+-]\d\d:\d\d)?$/.exec(text.trim());
  const isDay = match && new Date(match[1]).toJSON()?.startsWith(match[1]); // Date takes 30 February for 2 March
  return isDay ? Date.parse(`${match[1]}T${match[2] ?? "00:00"}${match[3] ?? "Z"}`) : NaN;
}

export function sensor() {
  const { half_angle_deg, min_elevation_deg, pointing, roll_deg, pitch_deg, target } = view;
  const aim = pointing === "target" ? { target } : { pointing, roll_deg, pitch_deg };
  return { half_angle_deg, min_elevation_deg, ...aim };
}

/** The parameters that every request shares. */
export const parameters = () => ({ ...sensor(), satellites: view.satellites, orbits: view.orbits });

/** The sensor and the satellites as a query string, without what is at the API's default. */
export function query() {
  const entries = Object.entries(sensor()).filter(([, value]) => value && value !== "geodetic");
  const chosen = view.satellites?.length === 0 ? [""] : (view.satellites ?? []);
  return new URLSearchParams([...entries, ...chosen.map((key) => ["satellites", key])]);
}

/** The view that the URL asks for. A URL with no time is a first visit, and starts from `suggested`. */
export function fromUrl(suggested) {
  const given = new URLSearchParams(location.hash.slice(1));
  const time = parseTime(given.get("time") ?? "");
  const found = { ...DEFAULTS, ...suggested, ...(time >= -1e13 && { time, half_angle_deg: null, min_elevation_deg: 0 }) };
  for (const name of ANGLES) found[name] = numbers(given.get(name), 1)?.[0] ?? found[name];
  if (given.has("satellites")) found.satellites = given.getAll("satellites").filter(Boolean);
  if (given.get("pointing") === "geocentric") found.pointing = "geocentric";
  const target = numbers(given.get("target"), 2);
  return { ...found, ...(target && { pointing: "target", target }), map: numbers(given.get("map"), 3) };
}

function save() {
  const fragment = query();
  if (view.orbits) fragment.delete("satellites"); // they are in a file that a link cannot carry
  fragment.set("time", iso(view.time));
  if (view.map) fragment.set("map", view.map);
  history.replaceState(null, "", `#${fragment}`.replaceAll("%3A", ":").replaceAll("%2C", ","));
  saving = null;
}
