"""The commonest JSON-LD contexts, stated by their rules so that nothing has to be fetched.

Where a published context lists every term of one vocabulary, ours has `@vocab` and only the terms that differ.
So it also reads the terms that were added since, and keeps a key that the vocabulary lacks.
"""

import re
from typing import Any

from q2s.rdf.syntax.prefixes import WELL_KNOWN

Context = dict[str, Any]

_SCHEMA, _XSD, _DCT, _FOAF, _RDF = (WELL_KNOWN[name] for name in ("schema", "xsd", "dct", "foaf", "rdf"))
_AS = "https://www.w3.org/ns/activitystreams#"
_OA = "http://www.w3.org/ns/oa#"
_SEC = "https://w3id.org/security#"
_GEOJSON = "https://purl.org/geojson/vocab#"
_ALIASES = {"id": "@id", "type": "@type"}


def _terms(namespace: str, names: str, **definition: str) -> Context:
    """Terms of one namespace, each written `term` or `term=localName`, with keywords such as `type="@id"`."""
    keywords = {f"@{key}": value for key, value in definition.items()}
    pairs = (name.partition("=") for name in names.split())
    return {term: {"@id": namespace + (local or term), **keywords} for term, _, local in pairs}


def _prefixes(names: str) -> Context:
    return {name: WELL_KNOWN[name] for name in names.split()}


# A property that may hold a URL or a date, and no text, takes its strings to be these.
_SCHEMA_ORG = {
    "@vocab": _SCHEMA,
    **_ALIASES,
    **_prefixes(
        """csvw dc dcam dcat dcmitype dct dcterms dctype doap foaf odrl org owl prof prov qb rdf rdfs schema sh
        skos sosa ssn time vann void xsd"""
    ),
    **_terms(_RDF, "HTML"),
    **_terms(
        _SCHEMA,
        """acquireLicensePage actionableFeedbackPolicy afterMedia archivedAt associatedDisease beforeMedia
        benefitsSummaryUrl codeRepository colleague colorSwatch constraintProperty contentUrl correctionsPolicy
        discussionUrl diseasePreventionInfo diseaseSpreadStatistics diversityPolicy diversityStaffingReport
        documentation downloadUrl duringMedia embedUrl ethicsPolicy gameLocation gettingTestedInfo
        hasDigitalProductPassport hasGS1DigitalLink hasMap hasMolecularFunction healthPlanMarketingUrl image
        inCodeSet inDefinedTermSet installUrl isBasedOn isBasedOnUrl isInvolvedInBiologicalProcess
        isLocatedInSubcellularLocation isPartOf labelDetails layoutImage license logo mainEntityOfPage map maps
        masthead merchantReturnLink missionCoveragePrioritiesPolicy newsUpdatesAndGuidelines noBylinesPolicy
        originalMediaLink paymentUrl prescribingInfo productReturnLink publicTransportClosuresInfo
        publishingPrinciples quarantineGuidelines relatedLink replyToUrl sameAs schoolClosuresInfo screenshot
        sdLicense season serviceUrl shippingSettingsLink significantLink significantLinks speakable target
        targetUrl thumbnailUrl tourBookingPage trackingUrl travelBans unnamedSourcesPolicy url usageInfo
        verificationFactCheckingPolicy webFeed""",
        type="@id",
    ),
    **_terms(
        _SCHEMA,
        """applicationStartDate auditDate availabilityEnds availabilityStarts birthDate commentTime dateCreated
        dateDeleted dateIssued dateModified datePosted datePublished dateRead dateVehicleFirstRegistered
        deathDate dissolutionDate endDate exceptDate expectedArrivalFrom expectedArrivalUntil expires
        foundingDate guidelineDate lastReviewed legislationDate legislationDateOfApplicability
        legislationDateVersion modelDate observationDate orderDate paymentDueDate previousStartDate
        priceValidUntil productionDate purchaseDate releaseDate scheduledPaymentDate scheduledTime
        sdDatePublished startDate uploadDate validFrom validThrough validUntil vehicleModelDate""",
        type=f"{_SCHEMA}Date",
    ),
}

_RO_CRATE = {
    "@vocab": _SCHEMA,
    **_prefixes("bibo cc dct foaf pav prov rdf rdfs schema"),
    **_terms(_SCHEMA, "File=MediaObject path=contentUrl Journal=Periodical"),
    **_terms(_DCT, "conformsTo"),
    **_terms(WELL_KNOWN["prov"], "wasDerivedFrom"),
    **_terms(WELL_KNOWN["pav"], "importedFrom importedOn importedBy retrievedFrom retrievedOn retrievedBy"),
    **_terms(
        "http://pcdm.org/models#", "hasFile hasMember RepositoryCollection=Collection RepositoryObject=Object"
    ),
    **_terms("https://bioschemas.org/", "ComputationalWorkflow FormalParameter"),
    **_terms("https://bioschemas.org/ComputationalWorkflow#", "input output"),
}

_ACTIVITY_STREAMS = {
    "@vocab": _AS,
    "as": _AS,
    **_ALIASES,
    **_prefixes("ldp vcard xsd"),
    **_terms(
        _AS,
        """actor alsoKnownAs anyOf attachment attributedTo audience bcc bto cc context current describes
        endpoints first followers following formerType generator href icon image inReplyTo instrument items last
        liked likes location next object oneOf origin outbox partOf prev preview proxyUrl relationship replies
        result sharedInbox shares streams subject tag target to uploadMedia url""",
        type="@id",
    ),
    **_terms(WELL_KNOWN["ldp"], "inbox", type="@id"),
    **_terms(_AS, "orderedItems=items", type="@id", container="@list"),
    **_terms(_AS, "contentMap=content nameMap=name summaryMap=summary", container="@language"),
    **_terms(_AS, "closed deleted endTime published startTime updated", type=f"{_XSD}dateTime"),
    **_terms(_AS, "accuracy altitude latitude longitude radius", type=f"{_XSD}float"),
    **_terms(_AS, "height startIndex totalItems width", type=f"{_XSD}nonNegativeInteger"),
    **_terms(_AS, "duration", type=f"{_XSD}duration"),
}

# Only what accompanies Activity Streams: an account's key, and a post's signature.
_SECURITY = {
    "sec": _SEC,
    **_ALIASES,
    **_terms(_SEC, "CryptographicKey=Key domain nonce publicKeyPem signature signatureValue"),
    **_terms(_SEC, "owner publicKey", type="@id"),
    **_terms(_SEC, "expires=expiration revoked", type=f"{_XSD}dateTime"),
    **_terms(_DCT, "created", type=f"{_XSD}dateTime"),
    **_terms(_DCT, "creator", type="@id"),
}

_OLD_AS = _AS.replace("https", "http")
_WEB_ANNOTATION = {
    "@vocab": _OA,
    "oa": _OA,
    **_ALIASES,
    **_prefixes("dc dcterms foaf owl rdf rdfs schema skos xsd"),
    **_terms(_OA, "CssStylesheet=CssStyle"),
    **_terms(
        _OA,
        """body=hasBody target=hasTarget source=hasSource selector=hasSelector state=hasState scope=hasScope
        startSelector=hasStartSelector endSelector=hasEndSelector stylesheet=styledBy cached=cachedSource
        canonical refinedBy renderedVia via""",
        type="@id",
    ),
    **_terms(_OA, "motivation=motivatedBy purpose=hasPurpose", type="@vocab"),
    **_terms(WELL_KNOWN["dcmitype"], "Dataset Text Image=StillImage Video=MovingImage Audio=Sound"),
    **_terms(WELL_KNOWN["dc"], "format language"),
    **_terms(_DCT, "created modified generated=issued", type=f"{_XSD}dateTime"),
    **_terms(_DCT, "conformsTo creator rights", type="@id"),
    **_terms(_FOAF, "Person Organization name email=mbox email_sha1=mbox_sha1sum nickname=nick"),
    **_terms(_FOAF, "homepage", type="@id"),
    **_terms(_RDF, "value"),
    **_terms(WELL_KNOWN["rdfs"], "label"),
    **_terms(_SCHEMA, "Audience"),
    **_terms(_SCHEMA, "audience", type="@id"),
    **_terms(_OLD_AS, "Software=Application total=totalItems startIndex"),
    **_terms(_OLD_AS, "AnnotationCollection=OrderedCollection AnnotationPage=OrderedCollectionPage"),
    **_terms(_OLD_AS, "first generator last next partOf prev", type="@id"),
    **_terms(_OLD_AS, "items", type="@id", container="@list"),
}

_GEOJSON_LD = {
    "@version": 1.1,
    "geojson": _GEOJSON,
    **_ALIASES,
    **_terms(
        _GEOJSON,
        """Feature FeatureCollection GeometryCollection LineString MultiLineString MultiPoint MultiPolygon Point
        Polygon features geometry properties""",
    ),
    **_terms(_GEOJSON, "bbox coordinates", container="@list"),
    **_terms(_DCT, "description title"),
}

#: By address, without its scheme, `www.` or ending.
_BY_ADDRESS = {
    r"(?:[\w-]+\.)?schema\.org(?:[/#?].*)?": _SCHEMA_ORG,
    r"w3id\.org/ro/crate/[\w.-]+/context": _RO_CRATE,
    r"w3\.org/ns/activitystreams": _ACTIVITY_STREAMS,
    r"w3id\.org/security/v1": _SECURITY,
    r"w3\.org/ns/anno": _WEB_ANNOTATION,
    r"geojson\.org/geojson-ld/geojson-context": _GEOJSON_LD,
}


def known_context(address: str) -> Context | None:
    """The context at an address, in any of its spellings.

    >>> known_context("https://schema.org") is known_context("HTTP://www.schema.org/docs/jsonldcontext.json")
    True
    """
    plain = re.sub(r"^(?:https?)?:?/*(?:www\.)?|(?:\.json(?:ld)?)?[/#]*$", "", address.strip().lower())
    return next((context for pattern, context in _BY_ADDRESS.items() if re.fullmatch(pattern, plain)), None)
