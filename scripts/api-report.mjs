// Writes the report of each entry point's public surface to docs/api-report, from the built types.
// With --check it changes nothing, and fails if a report is out of date.
import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const root = fileURLToPath(new URL('..', import.meta.url));
const packageJsonFullPath = join(root, 'package.json');
const { exports } = JSON.parse(readFileSync(packageJsonFullPath, 'utf8'));
const check = process.argv.includes('--check');
const reportFolder = join(root, 'docs', 'api-report');
mkdirSync(reportFolder, { recursive: true });

// Seen as an installed package, the core is left out of the other entry points' reports.
const core = join(root, 'build', 'api-report', 'node_modules', 'unthread');
cpSync(join(root, 'dist', 'types'), core, { recursive: true });

for (const { require: file } of Object.values(exports).filter((conditions) => conditions.require)) {
  const types = join(root, file.replace(/js$/, 'd.ts'));
  const name = /(\w+)\.js$/.exec(file)[1];
  const config = ExtractorConfig.prepare({
    packageJsonFullPath,
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [types],
          compilerOptions: {
            module: 'node16',
            target: 'es2022',
            strict: true,
            skipLibCheck: true,
            types: ['node'],
            paths: { 'unthread/core': [join(core, 'core', 'index.d.ts')] },
          },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder,
        reportTempFolder: join(root, 'build', 'api-report'),
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: !check,
    printApiReportDiff: check,
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  if (!succeeded) {
    console.error(`The public surface of ${name} has changed. If that is meant, run: npm run api`);
    process.exitCode = 1;
  }
}
