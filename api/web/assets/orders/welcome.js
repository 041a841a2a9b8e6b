// The first screen, before there is a list.

import { fill, h } from "../kit/dom.js";
import { capital } from "../kit/format.js";
import { button, complain } from "../kit/messages.js";
import { call } from "../kit/server.js";
import { draftFor } from "./draft.js";
import { exampleDraft } from "./example.js";
import { askForText, fileOfText, replace } from "./intake.js";

const PITCH =
  "sawtwin turns a cut list into cutting patterns and a plan for the saw, and plays it through on a model of your " +
  "shop, so you know the boards, the cost and which orders ship on time before the first cut.";
const FORMATS = "Excel, ODS or CSV with any columns, a BVBS bar schedule, a PTX job, or a scenario with its lists";

/** `chooseFiles` asks for them. Gives the `node` and `show()`. */
export function welcome(reading, chooseFiles) {
  const bundled = h("ul");
  const offer = ([name, description]) => {
    const open = async () => {
      const file = await fileOfText(`${name}.json`, JSON.stringify(await call(`examples/${name}`)));
      await replace(reading, { ...draftFor(file, reading.draft), usesMyShop: false });
    };
    return h("li", button(capital(name.replaceAll("-", " ")), open, "place"), h("span.aside", description));
  };
  const list = async () => fill(bundled, Object.entries(await call("examples")).map(offer));
  const others = h("details", h("summary", "More examples: a rebar yard, a tube shop and others"), bundled);
  others.ontoggle = () => bundled.firstChild || list().catch(complain);
  const stock = h("p.chip.good");
  const node = h(
    "div.stack.welcome",
    h("h1", "Plan the week's cutting"),
    h("p.pitch", PITCH),
    h(
      "section.card.empty.drop",
      h("h2", "Drop your cut list here"),
      h("p.aside", FORMATS),
      h(
        "div.actions",
        button("Choose a file", chooseFiles, "primary"),
        button("Paste from a spreadsheet", () => askForText(reading)),
      ),
      stock,
    ),
    h(
      "section.card.stack",
      h(
        "div.title",
        h(
          "div",
          h("h2", "No list at hand?"),
          h("p.aside", "A cabinet plant's coming week, with its stock and its saw."),
        ),
        button("Try the worked example", async () => replace(reading, await exampleDraft())),
      ),
      others,
    ),
  );
  return {
    node,
    show() {
      const { file, stockList } = reading.draft;
      node.hidden = Boolean(file);
      fill(stock, stockList && `The stock will be read from ${stockList.name}`).hidden = !stockList;
    },
  };
}
