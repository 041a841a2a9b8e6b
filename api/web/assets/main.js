// Shows the screen that the address names. Each is a folder whose screen.js fills its <main> when it is first shown.
import { attempt } from "./kit/messages.js";

/** A screen's function may answer with `shown(argument)` and `hidden()`. The argument follows a slash: #floor/3f2a. */
const screens = new Map();
let leave = null;

async function show() {
  const address = location.hash;
  const [name, argument] = address.slice(1).split("/");
  const all = [...document.querySelectorAll("main")];
  const main = all.find(({ id }) => id === name) ?? all[0];
  leave?.();
  leave = null;
  for (const other of all) other.hidden = other !== main;
  for (const link of document.querySelectorAll("header a")) {
    link.ariaCurrent = link.hash === `#${main.id}` ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.textContent} · sawtwin`;
  }
  if (screens.size) main.focus({ preventScroll: true });
  scrollTo(0, 0);
  if (!screens.has(main)) screens.set(main, start(main));
  const screen = await screens.get(main);
  if (location.hash !== address) return;
  leave = screen?.hidden;
  await screen?.shown?.(argument);
}

async function start(main) {
  try {
    return await (await import(`./${main.id}/screen.js`)).default(main);
  } catch (error) {
    screens.delete(main);
    throw error;
  }
}

addEventListener("hashchange", attempt(show));
attempt(show)();
