"""Ways of modelling that parliaments, statistics offices, museums and family trees have."""

ORG = "@prefix org: <http://www.w3.org/ns/org#> ."


def test_a_wide_membership_is_a_link_and_a_wide_record_is_not(viewed):
    terms = [("ann", "chair", 2010), ("bob", "chair", 2014), ("cy", "clerk", 2014)]
    rows = "".join(
        f""":m{at} a :Seat ; org:member :{who} ; org:role :{role} ; org:organization :house ; :party :p{at} ;
            :ward :w{at} ; :startDate "{year}-07-01"^^xsd:date ; :endDate "{year + 4}-06-30"^^xsd:date ; :votes 7{at} .
        :c{at} a :Call ; :caller :{who} ; :desk :house ; :topic :p{at} ; :origin :w{at} .
        :{who} a :Person ; rdfs:label "{who.title()} Reed" .
        :p{at} a :Party ; rdfs:label "{"Red Blue Gold".split()[at]}" . :w{at} a :Ward ; rdfs:label "Ward {at}" ."""
        for at, (who, role, year) in enumerate(terms)
    )
    graph = viewed(f"""{ORG} {rows} :house a :Body ; rdfs:label "Assembly" .
        :chair a org:Role ; rdfs:label "Speaker" . :clerk a org:Role ; rdfs:label "Clerk" .""")
    assert graph.of("speaker", "house") == ["Ann Reed", "Bob Reed"]
    assert graph.first("who was speaker in 2016") == ["Bob Reed"]
    assert not [key for key in graph.keys if "call" in key]


def test_a_data_set_is_a_measure_that_defaults_to_its_total(viewed):
    cells = "".join(
        f"[] a qb:Observation ; qb:dataSet :{table} ; :area :{area} ; :sex :{sex} ; sdmx:obsValue {t}{a}{s} ."
        for t, table in enumerate(("pop", "jobs"), 1)
        for a, area in enumerate(("Chad", "Peru"))
        for s, sex in enumerate(("Female", "Male", "Total"))
    )
    codes = "".join(
        f':{each} a skos:Concept ; rdfs:label "{each}" .' for each in "Chad Peru Female Male Total".split()
    )
    graph = viewed(f"""@prefix sdmx: <http://purl.org/linked-data/sdmx/2009/measure#> . {cells} {codes}
        :pop a qb:DataSet ; rdfs:label "Population by sex" . :jobs a qb:DataSet ; rdfs:label "Employment" .""")
    assert graph.first("population peru") == ["112"]
    assert graph.first("female employment chad") == ["200"]
    assert graph.first("population by sex chad") == ["100", "101"]
    assert graph.first("which sex has the largest population in chad") == ["Male"]


def test_an_aggregation_is_folded_into_its_object(viewed):
    items = "".join(
        f""":o{at} a edm:ProvidedCHO ; dc:title "{title}" ; dct:medium "{medium}" .
        :a{at} a <http://www.openarchives.org/ore/terms/Aggregation> ; edm:aggregatedCHO :o{at} ;
            edm:dataProvider "{holder}" ; edm:isShownBy <http://example.org/{at}/scale:width=full> ."""
        for at, (title, medium, holder) in enumerate([("Dawn", "oak", "Tolhuis"), ("Dusk", "tin", "Waag")])
    )
    graph = viewed(f"@prefix edm: <http://www.europeana.eu/schemas/edm/> . {items}")
    assert graph.first("works in the Waag") == ["Dusk"]
    assert graph.first("material of dawn") == ["oak"]
    assert graph.first("image of dusk") == ["http://example.org/1/scale:width=full"]


def test_a_route_leads_to_its_stops(viewed):
    graph = viewed("""@prefix gtfs: <http://vocab.gtfs.org/terms#> .
        :r a gtfs:Route ; rdfs:label "Ring" . :t a gtfs:Trip ; gtfs:route :r .
        :s1 a gtfs:StopTime ; gtfs:trip :t ; gtfs:stop :quay . :quay a gtfs:Stop ; rdfs:label "Quay" .""")
    assert graph.of("served-stop", "r") == ["Quay"]


def test_wikidata_properties_are_named_only_where_the_dump_does_not(viewed):
    graph = viewed("""@prefix wdt: <http://www.wikidata.org/prop/direct/> . wdt:P58 rdfs:label "penned by" .
        :f a :Film ; rdfs:label "Thaw" ; wdt:P57 :a ; wdt:P58 :b . :a rdfs:label "Ida" . :b rdfs:label "Max" .""")
    assert graph.first("director of thaw") == ["Ida"]
    assert "penned" in graph.kb.interpret("thaw penned by")[0].explanation


def test_relatives_follow_from_fathers_and_mothers(viewed):
    people = {"Ada": "female", "Ben": "male", "Cleo": "female", "Dan": "male", "Eve": "female"}
    graph = viewed(
        "".join(
            f':{name} a :Person ; rdfs:label "{name}" ; :gender "{sex}" .' for name, sex in people.items()
        )
        + ":Ben :mother :Ada . :Cleo :mother :Ada . :Ben :fatherOf :Dan . :Eve :father :Ben ."
    )
    assert graph.first("grandchildren of Ada") == ["Dan", "Eve"]
    assert graph.first("siblings of Ben") == ["Cleo"]
    assert graph.first("daughters of Ada") == ["Cleo"]
    assert graph.of("grandmother", "Dan") == ["Ada"]


def test_the_parent_of_a_company_has_no_family(viewed):
    graph = viewed(":a a :Company ; :parent :b . :b a :Company ; :parent :c . :c a :Company .")
    assert "grandparent" not in graph.keys


def test_a_numbered_thing_is_no_year(viewed):
    def times(label):
        graph = viewed(f""":law a :Law ; :period <http://example.org/id/1147> .
            <http://example.org/id/1147> a :Session ; rdfs:label "{label}" .""")
        return [each["key"] for each in graph.kb.overview()["shortcuts"] if each["rule"] == "times"]

    assert times("The year 1147") == ["period"]
    assert times("Ninth Assembly") == []
