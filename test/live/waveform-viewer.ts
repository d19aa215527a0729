/** One of the page's views of waveforms, as a user sees it. */
export function viewerOn(page, source) {
  const root = page.locator(`#${source}-waveforms`);
  const area = root.locator(".area");
  const viewer = {
    root,
    area,
    press: (name) => root.getByRole("button", { name, exact: true }).click(),
    /** Once what was last asked for is drawn. */
    async settled() {
      await area.scrollIntoViewIfNeeded();
      await root.locator("canvas").waitFor();
      await page.evaluate(() => new Promise(requestAnimationFrame));
      await root.and(page.locator("[aria-busy=false]")).waitFor();
    },
    /** In ms. */
    async span() {
      await viewer.settled();
      const query = new URLSearchParams(
        (await root.locator("a").getAttribute("href")).split("?")[1],
      );
      return [Number(query.get("fromNs")) / 1e6, Number(query.get("toNs")) / 1e6];
    },
    cursors: () =>
      root
        .locator("input")
        .evaluateAll((fields) => fields.map(({ valueAsNumber }) => valueAsNumber)),
    lane: (name) => root.locator(`.lanes li[title="${name}"]`),
    /** On the page, of a time in a lane. */
    async placeOf(name, ms) {
      const [fromMs, toMs] = await viewer.span();
      const [{ x, width }, { y, height }] = [
        await area.boundingBox(),
        await viewer.lane(name).boundingBox(),
      ];
      return [x + (width * (ms - fromMs)) / (toMs - fromMs), y + height / 2];
    },
    /** For each column of pixels, whether the trace is painted at this share of the lane's height from its top. */
    async painted(name, share) {
      await viewer.settled();
      return viewer.lane(name).evaluate((lane, share) => {
        const canvas = lane.closest(".traces").querySelector("canvas");
        const y =
          lane.getBoundingClientRect().top -
          canvas.getBoundingClientRect().top +
          share * lane.offsetHeight;
        const { data } = canvas.getContext("2d").getImageData(0, Math.round(y), canvas.width, 1);
        // Darker than the grid, and more opaque than the shade.
        return Array.from(
          { length: canvas.width },
          (_, x) => data[4 * x + 3] > 120 && data[4 * x] < 100,
        );
      }, share);
    },
  };
  return viewer;
}
