// Renders a manual from Markdown.

const makeSection = (_, i) => `
## Section ${i}: *getting* started

A paragraph with **bold text**, \`inline code\`, a [link](https://example.org/page/${i} "Title") and an
image ![diagram](figure-${i}.png). It goes on over a second line, with <kbd>HTML</kbd> & ~~old~~ words.

1. Install the package
2. Configure it:
   - set \`limit\` to ${i * 10}
   - [x] read the _notes_

> A quotation
> over two lines.

| Option | Default | Meaning |
|:--|--:|---|
| size | ${i} | How **large** it is |

\`\`\`js
const answer = compute(${i}) < 42;
\`\`\`
`;

const manual = Array.from({ length: 15 }, makeSection).join("");

function main() {
  const html = library.marked.parse(manual);
  return `${html.length} ${html.split("<li>").length} ${html.lastIndexOf("<table>")}`;
}
// expect: 13439 61 13115
