const codes = (list: string): string[] => list.split(' ');

const EU = codes('AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK');
const EUROPE = [
  ...EU,
  ...codes('AD AL AX BA BY CH FO GB GG GI IM IS JE LI MC MD ME MK NO RS RU SJ SM UA VA XK'),
];
const MIDDLE_EAST = codes('AE AM AZ BH GE IL IQ IR JO KW LB OM PS QA SA SY TR YE');
const AFRICA = codes(
  'AO BF BI BJ BW CD CF CG CI CM CV DJ DZ EG EH ER ET GA GH GM GN GQ GW KE KM LR LS LY MA MG ML MR MU MW MZ NA NE NG ' +
    'RE RW SC SD SH SL SN SO SS ST SZ TD TG TN TZ UG YT ZA ZM ZW',
);

/** No country is in two of these, so they can break a total down. */
export const MARKETS = {
  north_america: codes('BM CA GL PM US'),
  latam: codes(
    'AG AI AR AW BB BL BO BQ BR BS BZ CL CO CR CU CW DM DO EC FK GD GF GP GT GY HN HT JM KN KY LC MF MQ MS MX NI PA PE ' +
      'PR PY SR SV SX TC TT UY VC VE VG VI',
  ),
  emea: [...EUROPE, ...MIDDLE_EAST, ...AFRICA],
  apac: codes(
    'AF AS AU BD BN BT CC CK CN CX FJ FM GU HK ID IN IO JP KG KH KI KP KR KZ LA LK MH MM MN MO MP MV MY NC NF NP NR NU ' +
      'NZ PF PG PH PK PN PW SB SG TH TJ TK TL TM TO TV TW UM UZ VN VU WF WS',
  ),
};

export const REGIONS = new Map(
  Object.entries({
    ...MARKETS,
    eu: EU,
    europe: EUROPE,
    nordics: codes('AX DK FI FO IS NO SE SJ'),
    dach: codes('AT CH DE'),
    benelux: codes('BE LU NL'),
    middle_east: MIDDLE_EAST,
    africa: AFRICA,
  }),
);
