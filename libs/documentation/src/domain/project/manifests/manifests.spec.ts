import { extract, type Files } from '../../../test/support.js';
import { componentsOf } from '../../view/components.js';
import { builtWith, stackOf } from '../../view/stack.js';

const librariesOf = (files: Files) =>
  stackOf(extract(files)).flatMap(({ dependencies }) =>
    dependencies.map(({ name, version }) => `${name} ${version}`.trim()),
  );

describe('Maven', () => {
  const artifact = (group: string, id: string, more = '') =>
    `<groupId>${group}</groupId><artifactId>${id}</artifactId>${more}`;
  const module = (id: string, body = '') =>
    `<project><parent>${artifact('shop', 'shop')}</parent><artifactId>${id}</artifactId>${body}</project>`;
  const files = {
    mvnw: '',
    'pom.xml': `<project><parent>${artifact('org.springframework.boot', 'parent', '<version>3.4.0</version>')}</parent>
      ${artifact('shop', 'shop', '<version>1.10</version>')}
      <properties><java.version>21</java.version><pg.version>42.7</pg.version></properties></project>`,
    'core/pom.xml': module('core'),
    'web/pom.xml': module(
      'web',
      `<dependencies><dependency>${artifact('${project.groupId}', 'core')}</dependency>
       <dependency>${artifact('org', 'pg', '<version>${pg.version}</version>')}</dependency>
       <dependency>${artifact('org', 'junit', '<scope>test</scope>')}</dependency></dependencies>`,
    ),
  };

  test('calls a module a module', () => {
    expect(componentsOf(extract(files)).components.map(({ kind }) => kind)).toEqual(['Maven module', 'Maven module']);
  });

  test('gives the stack, with the properties of a parent, and the modules', () => {
    const facts = extract(files);
    expect(facts.manifests[0]).toMatchObject({ name: 'shop', version: '1.10', install: './mvnw package' });
    expect(builtWith(stackOf(facts))).toBe('Java 21 (Spring Boot, Maven)');
    expect(librariesOf(files)).toEqual(['org.springframework.boot:parent 3.4.0', 'org:pg 42.7']);
    expect(componentsOf(facts).links).toEqual([{ from: 'web', to: 'core', label: '' }]);
  });

  test('that is not XML is reported', () => {
    expect(extract({ 'pom.xml': '<project><a></project>' }).omissions).toMatchObject([
      { message: expect.stringContaining('pom.xml') },
    ]);
  });
});

test.each<Files>([
  {
    'build.gradle': `plugins { id 'org.springframework.boot' version '3.4.0' }
      sourceCompatibility = '17'
      task open { description = 'Opens a browser' }
      ext.pgVersion = "42.7"
      dependencies {
        runtimeOnly "org:pg:\${pgVersion}"
        // implementation 'org:old:1'
        testImplementation group: 'org', name: 'junit'
      }`,
  },
  {
    'build.gradle.kts': `plugins { alias(libs.plugins.boot) }
      java { toolchain { languageVersion = JavaLanguageVersion.of(17) } }
      dependencies { implementation(libs.org.pg) }`,
    'gradle/libs.versions.toml': `versions = {pg = "42.7"}
      libraries = {org-pg = {module = "org:pg", version.ref = "pg"}}
      plugins = {boot = "org.springframework.boot:3.4.0"}`,
  },
])('Gradle gives the stack and the command that starts it: %#', (build) => {
  const files = { ...build, gradlew: '', 'settings.gradle': "rootProject.name = 'shop'" };
  const facts = extract(files);
  expect([facts.name, builtWith(stackOf(facts))]).toEqual(['shop', 'Java 17 (Spring Boot, Gradle)']);
  expect(librariesOf(files)).toEqual(['org.springframework.boot 3.4.0', 'org:pg 42.7']);
  expect(facts.manifests[0]).toMatchObject({ description: '', tasks: [{ command: './gradlew bootRun' }, {}] });
});

describe('Python', () => {
  test('beside Node.js keeps its own libraries, whatever a Node package is called', () => {
    const files = {
      'pyproject.toml': '[tool.uv.workspace]\nmembers = ["api"]',
      'uv.lock': '',
      'api/pyproject.toml': '[project]\nname = "api"\nrequires-python = ">=3.10"\ndependencies = ["fastapi", "emails"]',
      'mail/package.json': '{"name": "emails"}',
    };
    expect(componentsOf(extract(files)).links).toEqual([]);
    expect(librariesOf(files)).toEqual(['emails', 'fastapi']);
    expect(builtWith(stackOf(extract(files)))).toBe('Python 3.10 or later (FastAPI) and Node.js');
  });

  test.each<[Files, string]>([
    [{ 'requirements/base.txt': 'flask==3', 'requirements/dev.txt': 'pytest' }, 'pip install -r requirements/base.txt'],
    [{ 'pyproject.toml': '[tool.ruff]', 'requirements.txt': 'flask==3' }, 'pip install -r requirements.txt'],
    [{ Pipfile: '[packages]\nflask = "==3"' }, 'pipenv install'],
  ])('has its libraries found in %j', (files, install) => {
    expect([librariesOf(files), extract(files).manifests]).toMatchObject([['flask ==3'], [{ install }]]);
  });
});
