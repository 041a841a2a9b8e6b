// The shop's profile, which the server keeps: `{ format, unit, preset, settings, stock }`. Its lengths are in `unit`.
import { now } from "../kit/format.js";
import { call } from "../kit/server.js";

const listeners = [];
let known = null;
let queue = Promise.resolve();

/** One at a time, so that a reading never misses a change that was made before it. */
function inTurn(action) {
  const outcome = queue.then(action);
  queue = outcome.catch(() => {});
  return outcome;
}

function learn(profile) {
  const isNews = known && JSON.stringify(profile) !== JSON.stringify(known);
  known = profile;
  if (isNews) for (const listener of listeners) listener(structuredClone(profile));
  return structuredClone(profile);
}

/** From the server each time, since another browser may have changed it. */
export const loadProfile = () => inTurn(async () => learn(await call("profile")));

/** Replaces those top-level keys. `changes` may be a function of the stored profile. */
export const saveProfile = (changes) =>
  inTurn(async () => {
    const stored = await call("profile");
    known ??= stored;
    const changed = { ...stored, ...(typeof changes === "function" ? changes(stored) : changes) };
    return learn(await call("profile", changed, "PUT"));
  });

/** The listener gets the profile whenever it is seen to have changed. */
export const watchProfile = (listener) => listeners.push(listener);

/** For the body of an upload. The stock is left to the caller, who sends the one that is on show. */
export async function uploadFields() {
  const { stock, ...profile } = await loadProfile();
  return { profile, today: now().slice(0, 10) };
}
