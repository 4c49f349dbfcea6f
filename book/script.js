// The book's sliders, and its folds and wide displays in print. Every page can be read without this script.
"use strict";

for (const figure of document.querySelectorAll("figure.slider")) {
    const input = figure.querySelector("input");
    const frames = [...figure.querySelectorAll(".frame")];
    const show = () => {
        const chosen = frames[input.valueAsNumber];
        frames.forEach(frame => { frame.hidden = frame !== chosen; });
        figure.querySelector(".setting").textContent = chosen.dataset.setting;
        input.setAttribute("aria-valuetext", chosen.dataset.setting);
    };
    input.addEventListener("input", show);
    // mdBook would take a drag to the right for the swipe that opens its sidebar.
    for (const gesture of ["touchstart", "touchmove"]) {
        input.addEventListener(gesture, event => event.stopPropagation(), { passive: true });
    }
    input.hidden = false;
    show();
}

{
    // The width of the printed text, in ems. It follows from `@page` and the font size in style.css.
    const PRINTED_WIDTH = 45;
    let opened = [];

    const openFolds = () => {
        const closed = [...document.querySelectorAll("details.fold:not([open])")];
        closed.forEach(fold => { fold.open = true; });
        return closed;
    };

    // Paper cannot scroll, so a display that is too wide for it is set smaller.
    const fitDisplays = () => {
        const em = parseFloat(getComputedStyle(document.querySelector("main")).fontSize);
        const displays = [...document.querySelectorAll(".equation, .scroll, .table-wrapper")];
        document.documentElement.classList.add("measuring");
        const widths = displays.map(display => display.scrollWidth / em);
        document.documentElement.classList.remove("measuring");
        displays.forEach((display, index) => {
            const room = PRINTED_WIDTH - (display.closest(".fold, .claim, li") ? 4 : 0);
            display.style.setProperty("--fit", Math.min(1, room / widths[index]));
        });
    };

    // Paper has no sidebar, so its list of chapters goes after the first one.
    const addContents = () => {
        const breaks = [...document.querySelectorAll('main > div[style*="break-before"]')];
        const titles = [document.querySelector("main h1"), ...breaks.map(mark => mark.nextElementSibling)];
        const list = document.querySelector(".sidebar ol.chapter")?.cloneNode(true);
        const links = list?.querySelectorAll("a[href]") ?? [];
        if (breaks.length > 0 && links.length === titles.length) {
            links.forEach((link, index) => { link.href = `#${titles[index].id}`; });
            list.className = "";
            const contents = document.createElement("nav");
            contents.className = "contents";
            contents.innerHTML = "<h2>Contents</h2>";
            contents.append(list);
            breaks[0].before(contents);
        }
    };

    if (/\/print(\.html)?$/.test(location.pathname)) {
        openFolds();
        addContents();
    }
    addEventListener("beforeprint", () => {
        opened.push(...openFolds());
        fitDisplays();
    });
    addEventListener("afterprint", () => {
        opened.forEach(fold => { fold.open = false; });
        opened = [];
    });
}
