import type { WordList } from '../schema/word-list.ts';

export interface Country {
  currency: string;
  /** Its international dialling code. */
  phone: string;
  /** Its names, its largest cities, and the taxes, registers and legal forms that only it has. */
  words: WordList;
}

function country(currency: string, phone: string, words: WordList): Country {
  return { currency, phone, words };
}

/** By ISO 3166 code. A document's country tells which `$` or `kr` it means, and its order of dates. */
// biome-ignore format: a table reads best with a row for each country
export const COUNTRIES: Record<string, Country> = {
  US: country('USD', '', `united states, usa, ein, new york, nyc, san francisco, los angeles, chicago,
    seattle, boston, california, texas, florida`),
  CA: country('CAD', '', `canada, hst, qst, pst, tps, tvq, tvh, ontario, québec, british columbia,
    alberta, toronto, montréal, vancouver`),
  AU: country('AUD', '61', 'australia, abn, acn, bsb, bpay, sydney, melbourne, brisbane'),
  NZ: country('NZD', '64', 'new zealand, nzbn, auckland, wellington, christchurch'),
  SG: country('SGD', '65', 'singapore, uen, pte (ltd), paynow'),
  HK: country('HKD', '852', 'hong kong, kowloon, 香港'),
  TW: country('TWD', '886', 'taiwan, taipei, 台灣, 臺灣, 台北, 臺北, 統一編號, 統一發票, 統編, 營業稅, 新台幣, 新臺幣'),
  MX: country('MXN', '52', 'méxico, rfc, cfdi, sa de cv, cdmx, clabe'),
  AR: country('ARS', '54', 'argentina, cuit, afip, buenos aires'),
  CL: country('CLP', '56', 'chile, sii'),
  CO: country('COP', '57', 'colombia, dian, bogotá, medellín'),
  PE: country('PEN', '51', 'perú, igv, sunat'),
  UY: country('UYU', '598', 'uruguay, montevideo'),
  JM: country('JMD', '', 'jamaica, gct'),
  TT: country('TTD', '', 'trinidad'),
  DO: country('DOP', '', 'república dominicana, dominican republic, itbis'),
  BR: country('BRL', '55', 'brasil, brazil, cnpj, cpf, icms, danfe, são paulo'),
  GB: country('GBP', '44', 'united kingdom, uk, england, scotland, wales, london'),
  IE: country('EUR', '353', 'ireland, dublin'),
  FR: country('EUR', '33', 'france, siret, siren, rcs, cedex, paris'),
  DE: country('EUR', '49', `deutschland, germany, amtsgericht, hrb, ust id(nr), steuernummer, berlin,
    hamburg, münchen, köln`),
  AT: country('EUR', '43', 'österreich, austria, wien, firmenbuch'),
  CH: country('CHF', '41', 'schweiz, suisse, svizzera, switzerland, zürich, genève, bern, basel, zahlteil'),
  ES: country('EUR', '34', 'españa, spain, cif, irpf, madrid, barcelona'),
  IT: country('EUR', '39', 'italia, italy, {partita|p} iva, codice fiscale, milano, roma'),
  NL: country('EUR', '31', 'nederland, netherlands, kvk (nummer), amsterdam, rotterdam'),
  BE: country('EUR', '32', 'belgië, belgique, belgium, bruxelles, brussel, ondernemingsnummer'),
  LU: country('EUR', '352', 'luxembourg'),
  PT: country('EUR', '351', 'portugal, nipc, atcud, lisboa, multibanco'),
  FI: country('EUR', '358', 'suomi, finland, y tunnus, helsinki'),
  EE: country('EUR', '372', 'estonia, eesti, tallinn'),
  LV: country('EUR', '371', 'latvia, latvija, riga'),
  LT: country('EUR', '370', 'lithuania, lietuva, vilnius'),
  SK: country('EUR', '421', 'slovakia, slovensko, bratislava, ič dph'),
  SI: country('EUR', '386', 'slovenia, slovenija, ljubljana'),
  HR: country('EUR', '385', 'croatia, hrvatska, zagreb, oib'),
  GR: country('EUR', '30', 'greece, ελλάδα, αφμ'),
  PL: country('PLN', '48', 'polska, poland, nip, regon, warszawa, kraków'),
  CZ: country('CZK', '420', 'česká republika, czech republic, czechia, praha, brno'),
  HU: country('HUF', '36', 'magyarország, hungary, budapest, adószám'),
  RO: country('RON', '40', 'românia, bucurești'),
  SE: country('SEK', '46', 'sverige, sweden, bankgiro, plusgiro, f skatt, stockholm, göteborg, malmö'),
  DK: country('DKK', '45', 'danmark, denmark, cvr (nr), aps, københavn, copenhagen, aarhus'),
  NO: country('NOK', '47', 'norge, norway, mva, foretaksregisteret, oslo, trondheim'),
  IS: country('ISK', '354', 'iceland, reykjavík, kennitala, vsk'),
  TR: country('TRY', '90', 'türkiye, turkey, kdv, vkn, istanbul, ankara'),
  RU: country('RUB', '7', 'russia, россия, инн, москва'),
  UA: country('UAH', '380', 'ukraine, україна, єдрпоу, київ'),
  IL: country('ILS', '972', 'israel, tel aviv'),
  AE: country('AED', '971', 'united arab emirates, uae, dubai, abu dhabi'),
  SA: country('SAR', '966', 'saudi arabia, riyadh'),
  KW: country('KWD', '965', 'kuwait'),
  BH: country('BHD', '973', 'bahrain, manama'),
  OM: country('OMR', '968', 'oman, muscat'),
  QA: country('QAR', '974', 'qatar, doha'),
  TN: country('TND', '216', 'tunisia, tunisie, tunis'),
  ZA: country('ZAR', '27', 'south africa, johannesburg, cape town'),
  NG: country('NGN', '234', 'nigeria'),
  KE: country('KES', '254', 'kenya, nairobi'),
  IN: country('INR', '91', 'india, gstin, cgst, sgst, igst, hsn, ifsc, rupees, mumbai, delhi, bengaluru'),
  PK: country('PKR', '92', 'pakistan, karachi, lahore'),
  MY: country('MYR', '60', `malaysia, sdn bhd, bhd, berhad, ringgit, kuala lumpur, selangor, johor,
    penang, petaling jaya, shah alam`),
  ID: country('IDR', '62', 'indonesia, jakarta, npwp, ppn'),
  TH: country('THB', '66', 'thailand, bangkok'),
  PH: country('PHP', '63', 'philippines, manila, makati'),
  VN: country('VND', '84', 'vietnam, hanoi'),
  KR: country('KRW', '82', 'korea, seoul'),
  JP: country('JPY', '81', 'japan, tokyo, 東京, 大阪, 株式会社, 消費税, 登録番号'),
  CN: country('CNY', '86', 'china, shanghai, beijing, shenzhen, 中国, 北京, 上海, 纳税人识别号, 人民币, 价税合计'),
};

/** The country that a language suggests, where nearly all of its documents come from one. */
// biome-ignore format: pairs read best in rows
export const COUNTRY_OF_LANGUAGE: Record<string, string> = {
  pl: 'PL', cs: 'CZ', sv: 'SE', da: 'DK', no: 'NO', fi: 'FI', tr: 'TR', ja: 'JP', it: 'IT', nl: 'NL',
};

/** The year from which these countries' bills are in euros. */
export const EURO_SINCE: Record<string, number> = { EE: 2011, LV: 2014, LT: 2015, HR: 2023 };

/** How a document says in words which dollar its `$` is. */
export const DOLLAR_NAMES: Record<string, WordList> = {
  USD: '{us|united states|american} dollar(s), dollars {us|américains}, dólares {americanos|estadounidenses}',
  CAD: 'canadian dollar(s), dollars canadiens',
  AUD: 'australian dollar(s)',
  NZD: '{nz|new zealand} dollar(s)',
  SGD: 'singapore dollar(s)',
  HKD: '{hk|hong kong} dollar(s)',
};

/** Signs in letters that are a currency only on a document from one of these countries. */
export const LOCAL_SIGNS: Record<string, string[]> = {
  RM: ['MY'],
  Rp: ['ID'],
  Rs: ['IN', 'PK'],
  R: ['ZA'],
  'S/': ['PE'],
  KSh: ['KE'],
};
