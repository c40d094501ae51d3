// Reads a deployment's configuration, changes it and writes it out again.

const makeService = (_, i) => `
  service-${i}:
    image: "registry.example.org/app:${i}.2"
    replicas: ${1 + (i % 4)}
    ports: [80, 443, ${8000 + i}]
    limits: *limits
    environment:
      - { name: DEBUG, value: ${i % 2 === 0} }
      - name: RATIO
        value: ${i / 8}
    script: |
      echo starting ${i}
      ./run --port ${8000 + i}`;

const text = `limits: &limits\n  cpu: 0.5\n  memory: 512Mi\nservices:${Array.from({ length: 50 }, makeService).join("")}\n`;

function main() {
  const configuration = library.load(text);
  for (const service of Object.values(configuration.services)) service.replicas *= 2;
  const { services } = library.load(library.dump(configuration));
  const replicas = Object.values(services).reduce((sum, service) => sum + service.replicas, 0);
  return `${replicas} ${JSON.stringify(services).length}`;
}
// expect: 246 12644
