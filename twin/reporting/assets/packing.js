// A report is one file, so its scripts share through globalThis and not by import.

/** What packing.py packed, as a response to read bytes or JSON from. */
globalThis.inflate = (packed) => {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
};
