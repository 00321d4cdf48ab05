"""What the sources get wrong or leave out, where no rule can tell. The entries are model-labelled.

A key is a name as the source spells it; a value is the name that the graph uses.
"""


def _table(text: str) -> dict[str, str]:
    """Read `old = new` entries that end at a semicolon or a line break."""
    entries = (entry.split("=") for entry in text.replace("\n", ";").split(";") if entry.strip())
    return {old.strip(): new.strip() for old, new in entries}


# Applied to every cell. The source is Latin-1, with "?" for each letter outside it.
MISSPELLINGS = _table("""
    ?ateiniai = Šeteniai; ?aga?ska = Żagańska; Maghi?na = Maghiana; Technion ? = Technion –; Il´ja = Ilya
    Casteldàwson = Castledawson; Mount Verno NY = Mount Vernon NY; Palo Alto CF = Palo Alto CA
    San José CA = San Jose CA; Petilla de Aragó = Petilla de Aragón; Cyprys = Cyprus
    Switzerland. = Switzerland; particel = particle; christallography = crystallography
    Supérieur des = Supérieure des; Maximilians- Universität = Maximilians-Universität
    Peter Brent = Peter Bent; Max-Planck Institut = Max-Planck-Institut; Munster = Münster
    Goettingen = Göttingen; chemistry analytical = chemistry, analytical
    für Medizinische = für medizinische
    University of Jerusalem, Center for RationalityHebrew = Hebrew University of Jerusalem
    Strasbourg, Alsace, then Germany = Strasbourg, France
    Institut Pasteur, Tunis = Institut Pasteur de Tunis, Tunis, Tunisia
    Medical School, Massachusetts = Medical School, Boston
    of Freiburg, Breisgau = of Freiburg, Freiburg; Freiburg, Breisgau = Freiburg
    im Breisgau, Breisgau = im Breisgau, Freiburg
""")

BIRTH_DATES = {"Knut Pedersen Hamsun": "4 August 1859"}  # 1895 in the source: 25 at his prize

# The source gives these the birthplace of another person, mostly of a namesake.
BIRTH_PLACES = {
    "Elinor Ostrom": ("Los Angeles CA", "USA"),
    "Juan Ramón Jiménez": ("Moguer", "Spain"),
    "Karl Manne Georg Siegbahn": ("Örebro", "Sweden"),
    "Owen Chamberlain": ("San Francisco CA", "USA"),
    "Victor Franz Hess": ("Peggau", "Austria"),
}

LAUREATES = _table("""
    Lord Rayleigh (John William Strutt) = Lord Rayleigh; The (Theodor) Svedberg = Theodor Svedberg
    Cecil of Chelwood, Viscount (Lord Edgar Algernon Robert Gascoyne Cecil) = Robert Cecil
    Lord (John) Boyd Orr of Brechin = John Boyd Orr; Lord (Alexander R.) Todd = Alexander R. Todd
    Earl (Bertrand Arthur William) Russell = Bertrand Arthur William Russell
    The 14th Dalai Lama (Tenzin Gyatso) = 14th Dalai Lama
    Earl W. Sutherland, Jr. = Earl W. Sutherland Jr.
""")

UNDATED_ORGANIZATIONS = frozenset({"International Campaign to Ban Landmines (ICBL)"})

# Organizations that the source names in French, with the English name in brackets.
FRENCH_NAMES = ("Institut de ", "Bureau international ", "Comité ", "Office international ", "Ligue ")

COUNTRIES = _table("""
    USA = United States; the Netherlands = Netherlands; Scotland = United Kingdom
    Northern Ireland = United Kingdom; West Germany = Germany; Federal Republic of Germany = Germany
    German-occupied Poland = Poland; Bosnia = Bosnia and Herzegovina; Burma = Myanmar; Tibet = China
    Trinidad = Trinidad and Tobago; Guadeloupe Island = Guadeloupe; Democratic Republic of Vietnam = Vietnam
    Republic of Macedonia = North Macedonia; Swaziland = Eswatini
    Holy See (Vatican City State) = Vatican City
""")

# A state that has split has no one successor, so the city decides. It also overrules a stale country.
DISSOLVED = frozenset({
    "Austria-Hungary", "British India", "Czechoslovakia", "Korea", "Russian Empire", "Soviet Union", "USSR",
    "Yugoslavia",
})  # fmt: skip
CITY_COUNTRIES = _table("""
    Budapest = Hungary; Vienna = Austria; Mumbai = India; Prague = Czech Republic; Busan = South Korea
    Riga = Latvia; Moscow = Russia; Saint Petersburg = Russia; Kronstadt = Russia; Usman = Russia
    Privolnoye = Russia; Vitebsk = Belarus; Brest = Belarus; Bad Salzbrunn = Poland; Zloczov = Ukraine
    Briesen = Poland; Lagow = Poland; Dabrovica = Ukraine; Menin = Belgium
""")

# The source's form stays as an alternative label.
RENAMED_CITIES = _table("""
    Bombay = Mumbai; Calcutta = Kolkata; Amoy = Xiamen; Pusan = Busan; Trichinopoly = Tiruchirappalli
    Berne = Bern; Torino = Turin; Sevilla = Seville; St. Petersburg = Saint Petersburg; Nur-Sultan = Astana
    Brest Litovsk = Brest; Kronshtadt = Kronstadt; Thorshavn = Tórshavn; Frankfurt-on-the-Main = Frankfurt
    Washington D.C. = Washington; Iráklion = Heraklion
""")

# Districts, and names with a region run into them. A region alone is no city.
CITIES = _table("""
    Agrigento Sicily = Agrigento; Chidambaram Tamil Nadu = Chidambaram; Hobart Tasmania = Hobart
    Hofei Anhwei = Hefei; Langford Grove Maldon Essex = Maldon; Lethbridge Alberta = Lethbridge
    Medicine Hat Alberta = Medicine Hat; Nitzkydorf Banat = Nitzkydorf; Nuoro Sardinia = Nuoro
    Riga Latvia = Riga; Semarang Java = Semarang; Usman Russia = Usman; Vitebsk Belorussia = Vitebsk
    Cheetham Hill = Manchester; Bremerhaven-Lehe = Bremerhaven; Berlin-Dahlem = Berlin; Toyama City = Toyama
    Mannheim-Rheinau = Mannheim; Lidingö-Stockholm = Lidingö; Mülheim/Ruhr = Mülheim; Brooklyn = New York
    Bronx = New York; La Jolla = San Diego; Hampstead = London; Willesden = London; the Hague = The Hague
    Freiburg im Breisgau = Freiburg; Bucksburn (Scotland) = Aberdeen; s Graveland = 's-Graveland
    Henan = ; Nam Ha province =
""")

# Parts of an address that lie between the city and the country.
REGIONS = frozenset({"Berkshire", "Ontario"})

# Parts of an affiliation that come before the institution that they belong to.
DEPARTMENTS = frozenset({
    "Enrico Fermi Institute", "Laboratories of the Division of Medicine and Public Health",
    "Regulation of Retroviral Infections Unit", "Virology Department", "Central Research Laboratories",
    "Research Division of Infectious Diseases", "NHMRC Helicobacter pylori Research Laboratory",
})  # fmt: skip

# Names that mean nothing without their city.
GENERIC_INSTITUTIONS = frozenset({
    "Academy of Sciences", "Institute of Technology", "Polytechnic Institute", "Technical University",
    "Trinity College", "University College", "University of California", "Veterans Administration Hospital",
})  # fmt: skip

# One institution under two names, and schools of a university.
INSTITUTIONS = _table("""
    Harvard Medical School = Harvard University; Bell Telephone Laboratories = Bell Laboratories
    Columbia University Division = Columbia University
    Rockefeller Institute for Medical Research = Rockefeller University
    Carnegie Institute of Technology = Carnegie Mellon University
    Kyoto Imperial University = Kyoto University
    Imperial Cancer Research Fund Laboratory = Imperial Cancer Research Fund
    University of Freiburg im Breisgau = University of Freiburg; Technische Hochschule = Technical University
    Ludwig-Maximilians-Universität = Munich University
    Rheinische Friedrich-Wilhelms-Universität = University of Bonn
    Zoologisches Institut der Universität München = Munich University
    Biozentrum der Universität = Basel University
    Victoria University = University of Manchester; Brussels University = Université Libre de Bruxelles
""")

# Alpha-3 pairs that the source lists, but whose mainlands do not meet.
FALSE_BORDERS = frozenset(
    frozenset(pair.split("-"))
    for pair in ("AFG-IND", "ALB-SRB", "BTN-MMR", "CYP-GBR", "FRA-SUR", "IND-LKA", "IRN-KWT", "SSD-TCD")
)

# Serbia is given the area of Slovakia, and Ireland the population of the whole island.
FALSE_FIGURES = frozenset({("Serbia", "area"), ("Ireland", "population")})

# The source gives only codes: ISO 639-1, but for "cnr", "rs" (Serbia's own) and "pa" (Aruba's language).
LANGUAGES = _table("""
    af=Afrikaans; am=Amharic; ar=Arabic; ay=Aymara; az=Azerbaijani; be=Belarusian; bg=Bulgarian; bi=Bislama
    bn=Bengali; bs=Bosnian; ca=Catalan; ch=Chamorro; cnr=Montenegrin; cs=Czech; da=Danish; de=German
    dv=Dhivehi; dz=Dzongkha; el=Greek; en=English; es=Spanish; et=Estonian; fa=Persian; ff=Fula; fi=Finnish
    fj=Fijian; fo=Faroese; fr=French; ga=Irish; gn=Guarani; gv=Manx; he=Hebrew; hi=Hindi; hr=Croatian
    ht=Haitian Creole; hu=Hungarian; hy=Armenian; id=Indonesian; is=Icelandic; it=Italian; ja=Japanese
    ka=Georgian; kg=Kongo; kk=Kazakh; kl=Greenlandic; km=Khmer; ko=Korean; ku=Kurdish; ky=Kyrgyz; la=Latin
    lb=Luxembourgish; ln=Lingala; lo=Lao; lt=Lithuanian; lu=Luba-Katanga; lv=Latvian; mg=Malagasy
    mh=Marshallese; mi=Maori; mk=Macedonian; mn=Mongolian; ms=Malay; mt=Maltese; my=Burmese; na=Nauruan
    nb=Norwegian; nd=Northern Ndebele; ne=Nepali; nl=Dutch; nn=Norwegian; no=Norwegian; nr=Southern Ndebele
    ny=Chichewa; oc=Occitan; pa=Papiamento; pl=Polish; ps=Pashto; pt=Portuguese; qu=Quechua; rn=Kirundi
    ro=Romanian; rs=Serbian; ru=Russian; rw=Kinyarwanda; sg=Sango; si=Sinhala; sk=Slovak; sl=Slovene
    sm=Samoan; sn=Shona; so=Somali; sq=Albanian; sr=Serbian; ss=Swazi; st=Sotho; sv=Swedish; sw=Swahili
    ta=Tamil; tg=Tajik; th=Thai; ti=Tigrinya; tk=Turkmen; tn=Tswana; to=Tongan; tr=Turkish; ts=Tsonga
    uk=Ukrainian; ur=Urdu; uz=Uzbek; ve=Venda; vi=Vietnamese; xh=Xhosa; zh=Chinese; zu=Zulu
""")
