const HIDDEN = 'REDACTED';

const SECRETS: readonly (readonly [RegExp, string])[] = [
  [/-----BEGIN [A-Z ]*PRIVATE KEY-----[\w\s+/=\\:,]*(-----END [A-Z ]*PRIVATE KEY-----)?/g, HIDDEN],
  // The password in a URL, and a token that stands in place of the user.
  [/(:\/\/[^\s/:@"']{0,200}:)(?![$<{])[^\s/@"']{1,500}@/g, `$1${HIDDEN}@`],
  [/(https?:\/\/)[\w-]{16,500}@/g, `$1${HIDDEN}@`],
  // API_KEY=value and --password=value, unless the value is a variable or a placeholder.
  [/((?:SECRET|TOKEN|PASSWORD|PASSWD|_KEY)[A-Z_]{0,40}=(?:\\?["'])?)(?![$<{.])[^\s"'`\\]+/g, `$1${HIDDEN}`],
  [/(--[a-z-]{0,40}(?:secret|token|password|api-key)=(?:\\?["'])?)(?![$<{.])[^\s"'`\\]+/g, `$1${HIDDEN}`],
  // In lower case these may be code, as in connect(token=read()), so the value must stand alone.
  [
    /((?:secret|token|password|passwd|api[-_]?key)=(?:\\?["'])?)\w[\w+/=.@!#%*~^-]{0,2000}(?=[\s"'`\\&;]|$)/gi,
    `$1${HIDDEN}`,
  ],
  // API_KEY: value and --password value, unless a plain word follows, as in a sentence.
  [
    /((?:SECRET|TOKEN|PASSWORD|PASSWD|_KEY)(?:\\?": *\\?"|: +(?:\\?["'])?))(?![A-Za-z]{1,15}(?![\w@!#-]))\w[^\s"'`\\,}\]]*/g,
    `$1${HIDDEN}`,
  ],
  [
    /(--[a-z-]{0,40}(?:secret|token|password|api-key) +(?:\\?["'])?)(?![A-Za-z]{1,15}(?![\w@!#-]))\w[^\s"'`\\]*/g,
    `$1${HIDDEN}`,
  ],
  // curl -u user:value and Authorization: Bearer value.
  [/(\bcurl\b[^\n]{0,300}? (?:-u|--user) +(?:\\?["'])?[\w.@-]{1,200}:)(?![$<{.])[^\s"'`\\]+/g, `$1${HIDDEN}`],
  [
    /((?:Authorization(?:\\?["'])?: *(?:\\?["'])?(?:Bearer|Basic|Token)|X-API-Key:) +)\w[\w+/=.~-]{7,}/gi,
    `$1${HIDDEN}`,
  ],
  // Tokens that their issuers have made easy to recognise.
  [/\b(gh[pousr]_\w{30,}|github_pat_\w{30,}|glpat-[\w-]{20,}|npm_\w{36}|AKIA[A-Z\d]{16}|xox[abp]-[\w-]{20,})/g, HIDDEN],
  [/\b(sk[-_](live|proj|ant)[-_][\w-]{16,}|eyJ[\w-]{10,2000}\.eyJ[\w-]{10,}\.[\w-]{10,})/g, HIDDEN],
];

/** Hides the credentials that turn up in manifests, READMEs and commit messages. JSON and YAML stay well formed. */
export function withoutSecrets(text: string): string {
  return SECRETS.reduce((rest, [pattern, replacement]) => rest.replace(pattern, replacement), text);
}
