CREATE TABLE prosetree_clients (
    document text NOT NULL,
    client text NOT NULL,
    author text NOT NULL
);
CREATE TABLE prosetree_documents (
    id text NOT NULL,
    version bigint NOT NULL,
    schema text NOT NULL,
    sync text DEFAULT 'steps'::text NOT NULL,
    fragment text,
    origin bigint DEFAULT 0 NOT NULL,
    oldest bigint DEFAULT 0 NOT NULL,
    oldest_author text,
    oldest_time bigint,
    changed_at bigint,
    unreported_since bigint,
    reporting_until bigint,
    turn_client text,
    turn_until bigint
);
CREATE TABLE prosetree_format (
    version integer NOT NULL
);
CREATE TABLE prosetree_receipts (
    document text NOT NULL,
    key text NOT NULL,
    version bigint NOT NULL,
    request text NOT NULL,
    outcome text NOT NULL
);
CREATE TABLE prosetree_retired_clients (
    document text NOT NULL,
    client bigint NOT NULL
);
CREATE TABLE prosetree_schemas (
    digest text NOT NULL,
    spec text NOT NULL
);
CREATE TABLE prosetree_snapshots (
    document text NOT NULL,
    version bigint NOT NULL,
    content bytea NOT NULL,
    schema text
);
CREATE TABLE prosetree_steps (
    document text NOT NULL,
    version bigint NOT NULL,
    client text NOT NULL,
    step text NOT NULL,
    author text,
    "time" bigint
);
CREATE TABLE prosetree_update_packs (
    document text NOT NULL,
    version bigint NOT NULL,
    start bigint NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE prosetree_updates (
    document text NOT NULL,
    version bigint NOT NULL,
    client text NOT NULL,
    content bytea NOT NULL,
    author text,
    "time" bigint
);
CREATE TABLE prosetree_version_names (
    document text NOT NULL,
    name text NOT NULL,
    version bigint NOT NULL,
    author text,
    "time" bigint NOT NULL
);
INSERT INTO prosetree_clients VALUES ('yjs/plan', '7', 'Ann é\u0000');
INSERT INTO prosetree_clients VALUES ('steps/plan', '7', 'Ann é\u0000');
INSERT INTO prosetree_documents VALUES ('steps/reused', 5, 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd', 'steps', NULL, 5, 5, NULL, 1798132256445, 1798132256446, 1798132255519, NULL, NULL, NULL);
INSERT INTO prosetree_documents VALUES ('yjs/plan', 4, 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd', 'yjs', 'default', 0, 0, 'Ann é\u0000', 1798132255547, 1798132256341, 1798132255548, NULL, NULL, NULL);
INSERT INTO prosetree_documents VALUES ('yjs/erased', 3, 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd', 'yjs', 'default', 0, 1, 'Ann é\u0000', 1798132255603, 1798132256165, 1798132255583, NULL, NULL, NULL);
INSERT INTO prosetree_documents VALUES ('yjs/moved', 4, '3c40419f81e24a22638ccd3b7b83c5f53651de26574c4242ea86a54ae7e3a03a', 'yjs', 'default', 4, 0, 'Ann é\u0000', 1798132255616, 1798132256522, 1798132255617, NULL, NULL, NULL);
INSERT INTO prosetree_documents VALUES ('yjs/reused', 5, 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd', 'yjs', 'default', 5, 5, NULL, 1798132256560, 1798132256561, 1798132255653, NULL, NULL, NULL);
INSERT INTO prosetree_documents VALUES ('steps/plan', 4, 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd', 'steps', NULL, 0, 0, 'Ann é\u0000', 1798132255430, 1798132256359, 1798132255431, NULL, NULL, NULL);
INSERT INTO prosetree_documents VALUES ('steps/erased', 3, 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd', 'steps', NULL, 0, 1, 'Ann é\u0000', 1798132255486, 1798132256075, 1798132255466, NULL, NULL, NULL);
INSERT INTO prosetree_documents VALUES ('steps/moved', 4, '3c40419f81e24a22638ccd3b7b83c5f53651de26574c4242ea86a54ae7e3a03a', 'steps', NULL, 4, 0, 'Ann é\u0000', 1798132255493, 1798132256423, 1798132255494, NULL, NULL, NULL);
INSERT INTO prosetree_format VALUES (2);
INSERT INTO prosetree_receipts VALUES ('steps/plan', 'job 0', 1, 'b9dc14dde2abb3e10f69acac5bdff03ee139d4067e60d0ac8437182f3cb496a7', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('steps/moved', 'job 0', 1, 'b9dc14dde2abb3e10f69acac5bdff03ee139d4067e60d0ac8437182f3cb496a7', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('yjs/plan', 'job 0', 1, 'b9dc14dde2abb3e10f69acac5bdff03ee139d4067e60d0ac8437182f3cb496a7', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('yjs/moved', 'job 0', 1, 'b9dc14dde2abb3e10f69acac5bdff03ee139d4067e60d0ac8437182f3cb496a7', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('steps/plan', 'job 1', 2, 'cb31b9c469d5acb8a6134235d5f83b56a98f0333dfa2d7419e9869fcbdff647d', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('steps/erased', 'job 1', 2, 'cb31b9c469d5acb8a6134235d5f83b56a98f0333dfa2d7419e9869fcbdff647d', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('steps/moved', 'job 1', 2, 'cb31b9c469d5acb8a6134235d5f83b56a98f0333dfa2d7419e9869fcbdff647d', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('yjs/plan', 'job 1', 2, 'cb31b9c469d5acb8a6134235d5f83b56a98f0333dfa2d7419e9869fcbdff647d', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('yjs/erased', 'job 1', 2, 'cb31b9c469d5acb8a6134235d5f83b56a98f0333dfa2d7419e9869fcbdff647d', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('yjs/moved', 'job 1', 2, 'cb31b9c469d5acb8a6134235d5f83b56a98f0333dfa2d7419e9869fcbdff647d', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('steps/plan', 'job 2', 3, '9f3fc51cab49ff29c45532de86acbedd234fff117f5994e3b20e1b0de8687ef4', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('steps/erased', 'job 2', 3, '9f3fc51cab49ff29c45532de86acbedd234fff117f5994e3b20e1b0de8687ef4', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('steps/moved', 'job 2', 3, '9f3fc51cab49ff29c45532de86acbedd234fff117f5994e3b20e1b0de8687ef4', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('yjs/plan', 'job 2', 3, '9f3fc51cab49ff29c45532de86acbedd234fff117f5994e3b20e1b0de8687ef4', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('yjs/erased', 'job 2', 3, '9f3fc51cab49ff29c45532de86acbedd234fff117f5994e3b20e1b0de8687ef4', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('yjs/moved', 'job 2', 3, '9f3fc51cab49ff29c45532de86acbedd234fff117f5994e3b20e1b0de8687ef4', '{"dropped":[],"conflicts":[]}');
INSERT INTO prosetree_receipts VALUES ('steps/erased', 'job 0', 1, 'b9dc14dde2abb3e10f69acac5bdff03ee139d4067e60d0ac8437182f3cb496a7', '{}');
INSERT INTO prosetree_receipts VALUES ('yjs/erased', 'job 0', 1, 'b9dc14dde2abb3e10f69acac5bdff03ee139d4067e60d0ac8437182f3cb496a7', '{}');
INSERT INTO prosetree_retired_clients VALUES ('yjs/reused', 2304563022421952);
INSERT INTO prosetree_retired_clients VALUES ('yjs/reused', 3096221654742097);
INSERT INTO prosetree_retired_clients VALUES ('yjs/reused', 5166603773328320);
INSERT INTO prosetree_retired_clients VALUES ('yjs/reused', 6548198624148950);
INSERT INTO prosetree_schemas VALUES ('cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd', '{"nodes":{"paragraph":{"content":"inline*","group":"block","attrs":{"textAlign":{"default":null}}},"mention":{"group":"inline","inline":true,"atom":true,"selectable":false,"attrs":{"id":{"default":null},"label":{"default":null},"mentionSuggestionChar":{"default":"@"}}},"blockquote":{"content":"block+","group":"block","defining":true},"bulletList":{"content":"listItem+","group":"block list"},"codeBlock":{"content":"text*","marks":"","group":"block","code":true,"defining":true,"attrs":{"language":{"default":null}}},"doc":{"content":"block+"},"hardBreak":{"group":"inline","inline":true,"selectable":false,"linebreakReplacement":true},"heading":{"content":"inline*","group":"block","defining":true,"attrs":{"textAlign":{"default":null},"level":{"default":1}}},"horizontalRule":{"group":"block"},"listItem":{"content":"paragraph block*","defining":true},"orderedList":{"content":"listItem+","group":"block list","attrs":{"start":{"default":1},"type":{"default":null}}},"text":{"group":"inline"},"table":{"tableRole":"table","content":"tableRow+","group":"block","isolating":true},"tableCell":{"tableRole":"cell","content":"block+","isolating":true,"attrs":{"colspan":{"default":1},"rowspan":{"default":1},"colwidth":{"default":null},"align":{"default":null}}},"tableHeader":{"tableRole":"header_cell","content":"block+","isolating":true,"attrs":{"colspan":{"default":1},"rowspan":{"default":1},"colwidth":{"default":null},"align":{"default":null}}},"tableRow":{"tableRole":"row","content":"(tableCell | tableHeader)*"},"taskList":{"content":"taskItem+","group":"block list"},"taskItem":{"content":"paragraph block*","defining":true,"attrs":{"checked":{"default":false}}},"image":{"group":"block","inline":false,"draggable":true,"attrs":{"src":{"default":null},"alt":{"default":null},"title":{"default":null},"width":{"default":null},"height":{"default":null}}},"details":{"allowGapCursor":false,"content":"detailsSummary detailsContent","group":"block","defining":true,"isolating":true},"detailsContent":{"content":"block+","selectable":false,"defining":true},"detailsSummary":{"content":"text*","selectable":false,"defining":true,"isolating":true},"blockMath":{"group":"block","atom":true,"attrs":{"latex":{"default":""}}},"inlineMath":{"group":"inline","inline":true,"atom":true,"attrs":{"latex":{"default":""}}}},"marks":{"link":{"inclusive":true,"attrs":{"href":{"default":null},"target":{"default":"_blank"},"rel":{"default":"noopener noreferrer nofollow"},"class":{"default":null},"title":{"default":null}}},"textStyle":{"attrs":{"color":{"default":null}}},"bold":{},"code":{"excludes":"_","code":true},"italic":{},"strike":{},"underline":{},"highlight":{"attrs":{"color":{"default":null}}},"subscript":{},"superscript":{}}}');
INSERT INTO prosetree_schemas VALUES ('3c40419f81e24a22638ccd3b7b83c5f53651de26574c4242ea86a54ae7e3a03a', '{"nodes":{"doc":{"content":"block+"},"paragraph":{"content":"inline*","group":"block"},"blockquote":{"content":"block+","group":"block","defining":true},"horizontal_rule":{"group":"block"},"heading":{"content":"inline*","group":"block","defining":true,"attrs":{"level":{"default":1,"validate":"number"}}},"code_block":{"content":"text*","marks":"","group":"block","code":true,"defining":true},"text":{"group":"inline"},"image":{"inline":true,"group":"inline","draggable":true,"attrs":{"src":{"validate":"string"},"alt":{"default":null,"validate":"string|null"},"title":{"default":null,"validate":"string|null"}}},"hard_break":{"inline":true,"group":"inline","selectable":false}},"marks":{"link":{"attrs":{"href":{"validate":"string"},"title":{"default":null,"validate":"string|null"}},"inclusive":false},"em":{},"strong":{},"code":{"code":true}}}');
INSERT INTO prosetree_snapshots VALUES ('steps/plan', 0, '\x7801ab562aa92c4855b2524ac94f56d2514acecf2b49cd2b51b28aae864964a426a664e6a50325134b4a8a8a95ac8032a915258e3999e9794a5679a539393a4a39a965a9394a5686b5584d0029076a0753564a013989790a1fe6cf6850aa8d0542000c282cab', NULL);
INSERT INTO prosetree_snapshots VALUES ('yjs/plan', 0, '\x780163643931e1f3c3a357deb333b033b2a7a4a62596e69430b367a426a664e6a56b30c065597352cb5273186bec1b1818d811c26c2c70361367404e629ec287f9331a18002f9d24af', NULL);
INSERT INTO prosetree_snapshots VALUES ('steps/plan', 2, '\x7801ab562aa92c4855b2524ac94f56d2514acecf2b49cd2b51b28aae864964a426a664e6a50325134b4a8a8a95ac8032a915258e3999e9794a5679a539393a4a39a965a9394a5686b5584d0029076a0753564a013989790a1fe6cf6850aa8dadd5815b53905894985e94589081c722bcc6e7261665035d877078527e4e0ad00eb8c5c11999054a4836a23a4b21b3444f018b34158c057934b6160031a4794b', NULL);
INSERT INTO prosetree_snapshots VALUES ('steps/erased', 2, '\x7801ab562aa92c4855b2524ac94f56d2514acecf2b49cd2b51b28aae864964a426a664e6a50325134b4a8a8a95ac8032a915258e3999e9794a5679a539393a4a39a965a9394a5686b5584d0029076a0753564a013989790a1fe6cf6850aa8dadd5815b53905894985e94589081c722bcc6e7261665035d877078527e4e0ad00eb8c5c11999054a4836a23a4b21b3444f018b34158c057934b6160031a4794b', NULL);
INSERT INTO prosetree_snapshots VALUES ('yjs/plan', 2, '\x780163663db877ed86c7b7b6f233b41c9d39a9eb6acf7b3e561685cc12bd63702e5c054b527e4e0a5375ed1198080b8cc1c0129c9159700cc6e5803118c05a58f24a73728e6098c7c2a8c0061364683f31e1f3c3a357deb333307316241625a617251664b033c0e5d958e06c46b0fbdc60524c7067c144e0a632419c0513e78231205ac0ce6281dbcbcec89e929a96589a53c2cc9e919a98929997aec1009765cd492d4bcd61acb16f6060604708039d0553c2c419909398a7f061fe8c060600691ea0f0', NULL);
INSERT INTO prosetree_snapshots VALUES ('yjs/erased', 2, '\x780163669bb6e4c2db4bbd47f918da273f9fb473ffb703cc0ccc9c05894589e945890519ec0c70793616389b914521b344cf0d26c5c492949f93c2545d7b042602379589253823b3e0184c9c0bc6806861c92bcdc9615dd2baf8c9d40b3339185a60b2ac60f3e1ba102ae016c1f4b0c0180c108b605c0e188301ac056c11dc7570f358181558e0be6667644f494d4b2ccd296166cf484d4cc9cc4bd76080cbb2e6a496a5e630d6d8373030b0238481810253c2c419909398a7f061fe8c06060097519d6b', NULL);
INSERT INTO prosetree_snapshots VALUES ('steps/erased', 1, '\x78017d8e410ac2301045af52fe3a086eb3f306824be9626c431a1c931047b19480c770e7153d82a9605590ae66f1e7fff706481f0d34dad040a1095e8c17e8edf00e3a43adf3b68424928ed025311759b1b31eda9f9815d89c0d432ff3df85f1bdd45f4763cde4abc7fd7645aeb39a309112d944b19b01cdce1f28ed8bdd477c17b82d8c09bce95cc417f157ab72b2188deafc04bbfd5d8f', NULL);
INSERT INTO prosetree_snapshots VALUES ('steps/moved', 0, '\x7801ab562aa92c4855b2524ac94f56d2514acecf2b49cd2b51b28aae864964a426a664e6a50325134b4a8a8a95ac8032a915258e3999e9794a5679a539393a4a39a965a9394a5686b5584d0029076a0753564a013989790a1fe6cf6850aa8d0542000c282cab', 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd');
INSERT INTO prosetree_snapshots VALUES ('steps/moved', 2, '\x7801ab562aa92c4855b2524ac94f56d2514acecf2b49cd2b51b28aae864964a426a664e6a50325134b4a8a8a95ac8032a915258e3999e9794a5679a539393a4a39a965a9394a5686b5584d0029076a0753564a013989790a1fe6cf6850aa8dadd5815b53905894985e94589081c722bcc6e7261665035d877078527e4e0ad00eb8c5c11999054a4836a23a4b21b3444f018b34158c057934b6160031a4794b', 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd');
INSERT INTO prosetree_snapshots VALUES ('steps/moved', 4, '\x7801ab562aa92c4855b2524ac94f56d2514acecf2b49cd2b51b28aae864964a426a664e6a50325134b4a8a8a95acaa957252cb527394ac0c6bb16a2849ad2801aa0653564a013989790a1fe6cf6850aa8dadd5819b5a905894985e94589081dd52a819b98945d9401b118e292e29ca07baa536166e7e704666811292c1a8b62b6496e82960911edc0683822ab61600c147882d', NULL);
INSERT INTO prosetree_snapshots VALUES ('steps/reused', 5, '\x7801ab562aa92c4855b2524ac94f56d2514acecf2b49cd2b51b28aae864914241625a61725166400a5134b4a8a8a95ac8072a915258e3999e9794a5679a53939b558758214013581292b25c7bcd472a5da582004000be527d7', NULL);
INSERT INTO prosetree_snapshots VALUES ('yjs/erased', 1, '\x780163629bb6e4c2db4bbd47f918da273f9fb473ffb703cc0ccc9c05894589e945890519ec0c70793616389b914521b344cf0d26c5c492949f93c2545d7b042602379589253823b3e0184c9c0bc6806861c92bcdc96181dbcbcec89e929a96589a53c2cc9e919a98929997aec1009765cd492d4bcd61acb16f6060604708039d0553c2c419909398a7f061fe8c06060048ad604e', NULL);
INSERT INTO prosetree_snapshots VALUES ('yjs/moved', 0, '\x78016364793e67cecc1b3be418d819d95352d3124b734a98d93352135332f3d235186092ac39a965a9398c35f60d0c0cec70513616189389332027314fe1c3fc190d0c0006521f5b', 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd');
INSERT INTO prosetree_snapshots VALUES ('yjs/moved', 2, '\x780163667bd474e47ef3b1737c0cedcfe7cc997963871c033367416251627a516241063b035c9a8d05ce666451c82cd173834931b124e5e7a43055d71e8189c00d656209cec82c380613e78231205a58f24a737258ef6eef5837efd334468616982c2bd87cb82e840ab845303d2c300603c422189703c660006b015b04771ddc3c1646051698a7d919d95352d3124b734a98d93352135332f3d235186092ac39a965a9398c35f60d0c0cec705160884015307106e424e6297c983fa3810100d4039af6', 'cb03aaff6caa026d627abd17f11a733a0b56eca2b7953f2d1de3d0df45a50fbd');
INSERT INTO prosetree_snapshots VALUES ('yjs/moved', 4, '\x780163657ad474e47ef3b1737c0c8dcfe7cc997963871c0323033763c3b6150f173f3cc2cbc0c02df463d5aef7d3aede62677087a960e62c482c4a4c2f4a2cc86067804bb3b1c0d98c2c0a99257a6e302926b6e292a2fcbc74a6eada23303136188389253823b3e0188ccb0563c034b1e495e6e4b8c044d95841262bc08de6c162b4204c310faad1a27071a82654a305d18c16c762b40ccc087154a315e0e2c846bbc3441998d93352135332f3d235e061a4c49a935a969ac35863dfc0c080084625a46054e10cc849cc53f8307f4603e3dded1debe67d9ac6088c1126583c3032b2a7a4a62596e694303270b240451919b8606a8131098b48201316d38c0c3c00b65df124', NULL);
INSERT INTO prosetree_snapshots VALUES ('yjs/reused', 5, '\x78016364de3967d2f386d5679819d819d95352d3124b734a98390b128b12d38b120b32d819e0f26c2c7036238b635e6a390300c0e216b4', NULL);
INSERT INTO prosetree_steps VALUES ('steps/plan', 1, '"server"', '{"stepType":"replace","from":9,"to":9,"slice":{"content":[{"type":"paragraph","attrs":{"textAlign":null},"content":[{"type":"text","marks":[{"type":"bold"}],"text":"Ship"},{"type":"text","text":" it."}]}]}}', 'Ann é\u0000', 1798132255451);
INSERT INTO prosetree_steps VALUES ('steps/moved', 1, '"server"', '{"stepType":"replace","from":9,"to":9,"slice":{"content":[{"type":"paragraph","attrs":{"textAlign":null},"content":[{"type":"text","marks":[{"type":"bold"}],"text":"Ship"},{"type":"text","text":" it."}]}]}}', 'Ann é\u0000', 1798132255509);
INSERT INTO prosetree_steps VALUES ('steps/plan', 2, '"server"', '{"stepType":"replace","from":18,"to":18,"slice":{"content":[{"type":"text","text":" "},{"type":"text","marks":[{"type":"bold"}],"text":"Ship"},{"type":"text","text":" it."}]}}', 'Bob', 1798132255747);
INSERT INTO prosetree_steps VALUES ('steps/erased', 2, '"server"', '{"stepType":"replace","from":18,"to":18,"slice":{"content":[{"type":"text","text":" "},{"type":"text","marks":[{"type":"bold"}],"text":"Ship"},{"type":"text","text":" it."}]}}', 'Bob', 1798132255785);
INSERT INTO prosetree_steps VALUES ('steps/moved', 2, '"server"', '{"stepType":"replace","from":18,"to":18,"slice":{"content":[{"type":"text","text":" "},{"type":"text","marks":[{"type":"bold"}],"text":"Ship"},{"type":"text","text":" it."}]}}', 'Bob', 1798132255813);
INSERT INTO prosetree_steps VALUES ('steps/plan', 3, '"server"', '{"stepType":"replace","from":27,"to":27,"slice":{"content":[{"type":"text","text":" "},{"type":"text","marks":[{"type":"bold"}],"text":"Ship"},{"type":"text","text":" it."}]}}', NULL, 1798132256051);
INSERT INTO prosetree_steps VALUES ('steps/erased', 3, '"server"', '{"stepType":"replace","from":27,"to":27,"slice":{"content":[{"type":"text","text":" "},{"type":"text","marks":[{"type":"bold"}],"text":"Ship"},{"type":"text","text":" it."}]}}', NULL, 1798132256073);
INSERT INTO prosetree_steps VALUES ('steps/moved', 3, '"server"', '{"stepType":"replace","from":27,"to":27,"slice":{"content":[{"type":"text","text":" "},{"type":"text","marks":[{"type":"bold"}],"text":"Ship"},{"type":"text","text":" it."}]}}', NULL, 1798132256091);
INSERT INTO prosetree_steps VALUES ('steps/plan', 4, '7', '{"stepType":"replace","from":1,"to":2}', 'Ann é\u0000', 1798132256357);
INSERT INTO prosetree_steps VALUES ('steps/moved', 4, '"schema-move"', 'null', NULL, 1798132256420);
INSERT INTO prosetree_update_packs VALUES ('yjs/plan', 2, 0, '\x789c8b8e568a512a4e2d2a4b2d8a5152d2313436d25172cccb538829353048b58c015106064071734b0ba09c91a9a9a99969ac0e9a26230b1d25a7fc24646516a626b1b15c8c6c47674eeabadaf39e8fa1fdc484cf0f8f5e79cfcec0cc59905894985e945890c1ce0097676381b3195914324bf4dc605c2696a4fc9c14a6eada233011368454704666c13118970b550b4b5e694e0e0323ebc1bd6b373cbeb5959fa10526cf0ab601ae0fa1026e154c84052105b60ac6e540d502b6ea0886792c8c0a0c00295b9472');
INSERT INTO prosetree_update_packs VALUES ('yjs/moved', 2, 0, '\x789c8b8e568a512a4e2d2a4b2d8a5152d2313436d45172cccb538829353048b58c015106064071734b0b43632323535333638b581d344d46163a4a4ef949c8ca2c0dcd6263b918d91e351db9df7cec1c1f43fbf3397366ded821c7c0cc59905894985e945890c1ce0097666381b3195914324bf4dc605c2696a4fc9c14a6eada233011368454704666c13118970b550b4b5e694e0e0323ebdded1debe67d9ac6c8d002936705db00d7875001b70a26c28290025b05e372a06a015b7504c33c164605060058a993cb');
INSERT INTO prosetree_update_packs VALUES ('yjs/erased', 2, 1, '\x789c8b8e568a512a4e2d2a4b2d8a5152d23134b2d05172ca4f02b2cc2d2d0c8d8d8c4c4d2d2c4c6363b9185997b42e7e32f5c24c0e8696694b2ebcbdd47b948f954521b344ef189c0b57c192949f93c2545d7b0426c282900acec82c3806e372a06a61c92bcdc93982611e0ba3020300db514795');
INSERT INTO prosetree_updates VALUES ('yjs/plan', 3, '"server"', '\x0105e9eaadf0d5a0f2090084c1bdadb0e3dab50f03042069742ec6c1bdadb0e3dab50f03e9eaadf0d5a0f2090004626f6c64027b7dc4e9eaadf0d5a0f20904e9eaadf0d5a0f209000453686970c6e9eaadf0d5a0f20908e9eaadf0d5a0f2090004626f6c64046e756c6cc4c1bdadb0e3dab50f03e9eaadf0d5a0f20904012000', NULL, 1798132256129);
INSERT INTO prosetree_updates VALUES ('yjs/erased', 3, '"server"', '\x0105b3c2f991b49d910f0084a485a3e495d0990803042069742ec6a485a3e495d0990803b3c2f991b49d910f0004626f6c64027b7dc4b3c2f991b49d910f04b3c2f991b49d910f000453686970c6b3c2f991b49d910f08b3c2f991b49d910f0004626f6c64046e756c6cc4a485a3e495d0990803b3c2f991b49d910f04012000', NULL, 1798132256163);
INSERT INTO prosetree_updates VALUES ('yjs/moved', 3, '"server"', '\x010580b6a8e1a3e1c40d0084ddb788ae9ef2960103042069742ec6ddb788ae9ef296010380b6a8e1a3e1c40d0004626f6c64027b7dc480b6a8e1a3e1c40d0480b6a8e1a3e1c40d000453686970c680b6a8e1a3e1c40d0880b6a8e1a3e1c40d0004626f6c64046e756c6cc4ddb788ae9ef296010380b6a8e1a3e1c40d04012000', NULL, 1798132256189);
INSERT INTO prosetree_updates VALUES ('yjs/plan', 4, '"server"', '\x0101070044c890f3e1c5d4ef0703054f7572207004c890f3e1c5d4ef07010301e9eaadf0d5a0f20901000bc599928ad58cef0e01000cc1bdadb0e3dab50f01000b', 'Ann é\u0000', 1798132256337);
INSERT INTO prosetree_updates VALUES ('yjs/moved', 4, '"schema-move"', '\x0112f8aabaef96d5da070047e79c9c99d8b81e0003097061726167726170680700f8aabaef96d5da0700060400f8aabaef96d5da0701042069742e46f8aabaef96d5da0702067374726f6e67027b7dc4f8aabaef96d5da0706f8aabaef96d5da07020453686970c6f8aabaef96d5da070af8aabaef96d5da0702067374726f6e67046e756c6c44f8aabaef96d5da0706052069742e2046f8aabaef96d5da070c067374726f6e67027b7dc4f8aabaef96d5da0711f8aabaef96d5da070c0453686970c6f8aabaef96d5da0715f8aabaef96d5da070c067374726f6e67046e756c6c44f8aabaef96d5da0711052069742e2046f8aabaef96d5da0717067374726f6e67027b7dc4f8aabaef96d5da071cf8aabaef96d5da07170453686970c6f8aabaef96d5da0720f8aabaef96d5da0717067374726f6e67046e756c6c47f8aabaef96d5da0700030768656164696e672800f8aabaef96d5da0722056c6576656c017c3f8000000700f8aabaef96d5da0722060400f8aabaef96d5da072409506c616e20f09f988004e79c9c99d8b81e01000addb788ae9ef2960101000b80b6a8e1a3e1c40d01000be282c4df83c6ce0e01000c', NULL, 1798132256510);
INSERT INTO prosetree_version_names VALUES ('steps/plan', 'draft', 1, 'Bob', 1798132256368);
INSERT INTO prosetree_version_names VALUES ('yjs/plan', 'draft', 1, 'Bob', 1798132256456);
ALTER TABLE ONLY prosetree_clients
    ADD CONSTRAINT prosetree_clients_pkey PRIMARY KEY (document, client);
ALTER TABLE ONLY prosetree_documents
    ADD CONSTRAINT prosetree_documents_pkey PRIMARY KEY (id);
ALTER TABLE ONLY prosetree_receipts
    ADD CONSTRAINT prosetree_receipts_pkey PRIMARY KEY (document, key);
ALTER TABLE ONLY prosetree_retired_clients
    ADD CONSTRAINT prosetree_retired_clients_pkey PRIMARY KEY (document, client);
ALTER TABLE ONLY prosetree_schemas
    ADD CONSTRAINT prosetree_schemas_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY prosetree_snapshots
    ADD CONSTRAINT prosetree_snapshots_pkey PRIMARY KEY (document, version);
ALTER TABLE ONLY prosetree_steps
    ADD CONSTRAINT prosetree_steps_pkey PRIMARY KEY (document, version);
ALTER TABLE ONLY prosetree_update_packs
    ADD CONSTRAINT prosetree_update_packs_pkey PRIMARY KEY (document, version);
ALTER TABLE ONLY prosetree_updates
    ADD CONSTRAINT prosetree_updates_pkey PRIMARY KEY (document, version);
ALTER TABLE ONLY prosetree_version_names
    ADD CONSTRAINT prosetree_version_names_pkey PRIMARY KEY (document, name);
CREATE INDEX prosetree_unreported ON prosetree_documents USING btree (unreported_since) WHERE (unreported_since IS NOT NULL);
