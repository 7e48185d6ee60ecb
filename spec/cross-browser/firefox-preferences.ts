/** The settings of Firefox's test profile. */

const GRAPHICS = {
  'webgl.force-enabled': true,
  'dom.webgpu.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
};

/** The test page must be the tab in front, and its scripts may run for long. */
const UNDISTURBED = {
  'browser.aboutwelcome.enabled': false,
  'browser.preonboarding.enabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.policy.firstRunURL': '',
  'dom.max_script_run_time': 0,
  'termsofuse.bypassNotification': true,
};

/** Features that make connections of their own. */
const TURNED_OFF = [
  'app.normandy.enabled',
  'app.shield.optoutstudies.enabled',
  'app.update.auto',
  'browser.newtab.preload',
  'browser.newtabpage.enabled',
  'browser.region.update.enabled',
  'browser.safebrowsing.blockedURIs.enabled',
  'browser.safebrowsing.downloads.enabled',
  'browser.safebrowsing.malware.enabled',
  'browser.safebrowsing.phishing.enabled',
  'browser.search.update',
  'browser.topsites.contile.enabled',
  'datareporting.healthreport.uploadEnabled',
  'datareporting.policy.dataSubmissionEnabled',
  'datareporting.usage.uploadEnabled',
  'dom.push.connection.enabled',
  'extensions.blocklist.enabled',
  'extensions.getAddons.cache.enabled',
  'extensions.systemAddon.update.enabled',
  'extensions.update.enabled',
  'media.gmp-manager.updateEnabled',
  'network.captive-portal-service.enabled',
  'network.connectivity-service.enabled',
  'network.prefetch-next',
  'toolkit.telemetry.enabled',
  'toolkit.telemetry.unified',
];

const NO_NETWORK = {
  ...Object.fromEntries(TURNED_OFF.map((name) => [name, false])),
  'app.update.disabledForTesting': true,
  'browser.region.network.url': '',
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
};

function proxyAt({ hostname, port }: URL) {
  return {
    'network.proxy.type': 1,
    'network.proxy.http': hostname,
    'network.proxy.http_port': Number(port),
    'network.proxy.ssl': hostname,
    'network.proxy.ssl_port': Number(port),
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
  };
}

/** The text of the profile's user.js. */
export function firefoxPreferences(proxy: URL) {
  return Object.entries({ ...GRAPHICS, ...UNDISTURBED, ...NO_NETWORK, ...proxyAt(proxy) })
    .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`)
    .join('');
}
