// Compiles the templates of a shop's page and renders it for several customers.

const PAGE = `
<h1>Hello, {{customer.name}}{{#if customer.isMember}} (member){{/if}}</h1>
{{#each orders as |order|}}
  <section id="order-{{@index}}">
    {{#each order.lines}}{{> line}}{{else}}<p>Nothing in order {{order.id}}</p>{{/each}}
    {{#unless @last}}<hr>{{/unless}}
  </section>
{{/each}}`;

const makeOrder = (_, id) => ({
  id,
  lines: Array.from({ length: id % 5 }, (_, i) => ({ title: `Tea & cake <${i}>`, cents: id * 35 + i, count: i + 1 })),
});

function main() {
  const handlebars = library.create();
  handlebars.registerHelper("money", (cents, count) => `€${((cents * count) / 100).toFixed(2)}`);
  handlebars.registerPartial("line", "<p>{{count}} × {{title}}: <b>{{money cents count}}</b></p>");
  const render = handlebars.compile(PAGE);
  const orders = Array.from({ length: 30 }, makeOrder);
  const pages = Array.from({ length: 6 }, (_, i) =>
    render({ customer: { name: `No. ${i}`, isMember: i > 2 }, orders }),
  );
  return `${pages.join("").length} ${pages[5].lastIndexOf("&amp;")}`;
}
// expect: 28323 4667
