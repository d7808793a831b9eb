"""Words in the names of accounts, in English and in model-translated Georgian and Russian."""

from filings.intake.suggestions.lexicon import NEGATION, Lexicon

ACCOUNT_WORDS = Lexicon(
    # Words that make any reading of the name unsafe.
    doubt=f"{NEGATION}|payable|accrued|accrual|provision|reserve|deposit|advance|capitalised|capitalized|capex|refund|"
    "rebate|reimbursement|recharge|recovered|recovery|recoveries|reversal|transferred|claim|grant|suspense|clearing|"
    "stock|inventory|inventories|unregulated|vat|income tax|cost revenue|revenue protection|revenue collection|"
    "revenue service|revenue assurance|revenue meter|revenue metering|finance lease|vacancy|vacancies|vacant|"
    "construction|work in progress|social security|cyber|information security|energy audit|internal audit|"
    "received|proceeds|gain|loss|losses|low income|equipment purchase|მიღებულ|დანაკარგ|полученн|потер|"
    "რეზერვ|ავანს|დეპოზიტ|კაპიტალიზებულ|მარაგ|დაბრუნებ|არარეგულირებულ|დღგ|საშემოსავლო|შემოსავლების სამსახურ|"
    "ფინანსურ იჯარ|მშენებლობ|გადასახდელ|სოციალურ დაცვ|გარემოს დაცვ|შრომის დაცვ|სარელეო|შიდა აუდიტ|გრანტ|"
    "резерв|аванс|депозит|запас|возврат|возмещен|ндс|подоходн|строительств|охран труд|охран окружающ|расчеты с|"
    "расчеты по|в связи|капитальн|კაპიტალურ",
    conjunction="and|&|+|/|or|და|ან|и|или",
    filler="cost|expense|expenditure|charge|fee|service|payment|paid|bill|general|operating|for|on|to|in|account|"
    "ხარჯ|დანახარჯ|მომსახურებ|საფასურ|ღირებულებ|საერთო|საოპერაციო|ანგარიშ|расход|затрат|услуг|оплат|плат|на|по|за|для|общ",
    # What an account is for.
    pay="salary|salaries|wage|payroll|overtime|bonus|bonuses|remuneration|staff cost|personnel cost|staff pay|"
    "payroll tax|payroll taxes|pension contribution|social contribution|social insurance|national insurance|"
    "ხელფას|სახელფასო|შრომის ანაზღაურებ|პრემი|საპენსიო|სოციალურ გადასახად|სოციალურ დანარიცხ|სოციალურ დაზღვევ|"
    "зарплат|заработн плат|оплат труд|фот|социальн страхован|социальн налог",
    purchase="electricity purchase|purchased electricity|purchase electricity|purchased power|power purchase|"
    "electricity for resale|electricity bought for sale|ელექტროენერგი შესყიდვ|შესყიდულ ელექტროენერგი|"
    "покупк электроэнерг|покупн электроэнерг|закупк электроэнерг",
    wheeling="wheeling|ელექტროენერგი გატარებ",
    fuel="fuel|petrol|gasoline|diesel fuel|საწვავ|ბენზინ|топлив|бензин|гсм",
    materials="spare part|spares|raw material|სათადარიგო ნაწილ|ნედლეულ|запчаст|запасн част|сырь",
    bare_materials="material|consumable|მასალ|материал",
    repairs="repair|maintenance|რემონტ|სარემონტო|შეკეთებ|ტექმომსახურებ|ремонт|техобслуживан",
    utilities="utilities|utility bill|utility payment|კომუნალურ|კომუნალურ გადასახად|коммунальн",
    electricity="electricity|ელექტროენერგი|электроэнерг",
    gas="gas|natural gas|გაზ|ბუნებრივ აირ|ბუნებრივ გაზ|газ|природн газ",
    water="water|water supply|sewerage|წყალ|წყლ|წყალმომარაგებ|вод|водоснабжен",
    cleaning="cleaning|janitorial|დასუფთავებ|დალაგებ|уборк",
    communications="communication|კავშირგაბმულობ|კომუნიკაცი|საკომუნიკაციო|услуг связ",
    telephone="telephone|phone|telephony|telephone line rent|phone line rent|phone line rental|telephone line rental|"
    "mobile communication|ტელეფონ|სატელეფონო|ტელეფონ გადასახად|მობილურ კავშირ|телефон|телефонн|мобильн связ|сотов связ",
    internet="internet|broadband|ინტერნეტ|ინტერნეტ გადასახად|интернет",
    telecoms="telecommunication|telecom|ტელეკომუნიკაცი|სატელეკომუნიკაციო|телекоммуникац",
    public_relations="public relations|media relations|საზოგადოებასთან ურთიერთობ|связ с общественност",
    post="postage|postal|courier|ფოსტ|საფოსტო|საკურიერო|почтов|курьерск",
    stationery="stationery|office supplies|საკანცელარიო|канцелярск|канцтовар",
    trips="business trip|business travel|travel|travelling|per diem|მივლინებ|სამივლინებო|командировк|командировочн",
    consulting="consulting|consultancy|consultation|consultant|advisory|advice|professional fee|კონსულტაცი|"
    "საკონსულტაციო|консультац|консультационн|консалтинг",
    audit="audit fee|auditor|audit service|external audit|statutory audit|financial audit|აუდიტორულ|აუდიტორ|аудиторск",
    bare_audit="audit|აუდიტ|аудит",
    valuation="valuation fee|asset valuation|asset appraisal|appraisal asset|valuation asset|აქტივ შეფასებ|"
    "ქონებ შეფასებ|оценк актив|оценк имуществ",
    legal="legal|იურიდიულ|юридическ",
    representation="representation|წარმომადგენლობით|представительск",
    guards="guard|security guard|security service|დაცვის სამსახურ|დაცვის პოლიცი|დაცვის მომსახურებ|ობიექტ დაცვ",
    security="security|დაცვ|охран",
    alarms="cctv|security system|security alarm|video surveillance|ვიდეომეთვალყურეობ|видеонаблюден|охранн сигнализац",
    lease="rent|rental|lease|იჯარ|იჯარ გადასახად|საიჯარო|ქირ|аренд|арендн",
    insurance="insurance|დაზღვევ|სადაზღვევო|страхован",
    market_operator="market operator|ბაზრის ოპერატორ|оператор рынк",
    regulatory_fee="regulatory fee|regulation fee|regulatory commission|gnerc fee|რეგულირებ საფასურ|"
    "რეგულირებ გადასახად|სემეკ საფასურ|плат за регулирован|регуляторн сбор",
    tax="tax|taxes|გადასახად|налог",
    resources_fee="natural resources fee|natural resource fee|ბუნებრივ რესურს|природн ресурс",
    customs="customs duty|customs duties|customs fee|import duty|import duties|საბაჟო გადასახად|საბაჟო მოსაკრებ|"
    "საბაჟო მოსაკრებელ|საბაჟო მოსაკრებლ|таможенн пошлин|таможенн сбор",
    training="training|ტრენინგ|სწავლებ|გადამზადებ|კვალიფიკაცი ამაღლებ|обучен|повышен квалификац",
    registration="registration asset|asset registration|აქტივ რეგისტრაცი|ქონებ რეგისტრაცი|регистрац имуществ",
    transport="transport service|transportation service|freight|haulage|სატრანსპორტო მომსახურებ|ტრანსპორტირებ|"
    "транспортн услуг|грузоперевозк",
    bank_fees="bank charge|bank fee|bank service|banking service|bank commission|საბანკო მომსახურებ|"
    "ბანკ მომსახურებ|ბანკ საკომისიო|საბანკო საკომისიო|საბანკო ხარჯ|банковск услуг|услуг банк|комисс банк|банковск комисс",
    software="software|პროგრამულ|программн",
    tenders="tender fee|auction fee|სატენდერო|тендерн",
    various="other|miscellaneous|misc|sundry|various|სხვა|სხვადასხვ|проч|разн",
    # What is no operating cost.
    revenue="revenue|income|receivable|prepaid|prepayment|retained earnings|share capital|dividend|accounts payable|"
    "trade payable|შემოსავალ|შემოსავლ|დებიტორულ|კრედიტორულ|დივიდენდ|საწესდებო კაპიტალ|წინასწარ გადახდილ|"
    "выручк|доход|дивиденд|уставн капитал|дебиторск|кредиторск",
    cash="bank|cash|petty cash|cash at bank|ბანკ|სალარო|ნაღდ ფულ|банк|касс|расчетн счет",
    depreciation="depreciation|amortisation|amortization|ცვეთ|ამორტიზაცი|амортизац|амортизационн|износ",
    interest="interest expense|interest paid|interest on|loan interest|bank interest|bond interest|finance cost|"
    "საპროცენტო ხარჯ|სესხ პროცენტ|процентн расход|процент по",
    bare_interest="interest|პროცენტ|процент",
    working_capital="working capital|overdraft|საბრუნავ|ოვერდრაფტ|оборотн|овердрафт",
    profit_tax="profit tax|profits tax|corporation tax|corporate income tax|tax on profit|deferred tax|"
    "მოგებ გადასახად|налог на прибыл",
    bad_debts="bad debt|doubtful debt|doubtful account|doubtful receivable|uncollectible|bad debt provision|"
    "provision for bad debt|provision for doubtful debt|უიმედო|საეჭვო ვალ|საეჭვო მოთხოვნ|безнадежн|сомнительн долг",
    fines="fines|penalty|penalties|ჯარიმ|საურავ|პირგასამტეხლო|штраф|штрафн|пени|пеня|неустойк",
    court="court fee|court cost|litigation|legal dispute|lawsuit|სასამართლო|судебн",
    entertainment="entertainment|alcohol|vip|გასართობ|ალკოჰოლ|развлекательн|алкогол",
    bodyguards="bodyguard|personal security|პირად დაცვ|личн охран",
    charity="charity|charitable|donation|ქველმოქმედებ|საქველმოქმედო|შემოწირულობ|благотворительн|благотворительност",
    advertising="advertising|advertisement|marketing|რეკლამ|სარეკლამო|მარკეტინგ|მარკეტინგულ|реклам|рекламн|маркетинг",
    written_off="fixed assets written off|write off fixed asset|fixed asset write off|ძირითად საშუალებ ჩამოწერ|"
    "списан основн средств",
    shortages="inventory shortage|stock shortage|stocktaking shortage|დანაკლის|недостач",
    bond_issue="bond issue|bond issuance|ობლიგაცი გამოშვებ|выпуск облигац",
    # Whose, or of what.
    technical="crew|lineman|linemen|electrician|engineer|technical|technician|labourer|laborer|fitter|dispatcher|"
    "production staff|production worker|ბრიგად|ტექნიკურ|ინჟინერ|ინჟინრ|საინჟინრო|მონტიორ|ელექტრიკოს|მუშებ|"
    "საწარმოო პერსონალ|техническ|инженер|инженерн|электромонтер|бригад|рабочих|производственн персонал",
    billing="billing|meter reader|meter reading|ბილინგ|ინკასატორ|биллинг|контролер",
    admin="administration|administrative|admin|head office|headquarters|director|ადმინისტრაცი|ადმინისტრაციულ|"
    "სათავო ოფის|დირექცი|администрац|административн|ауп|управленческ",
    temporary="temporary|seasonal|დროებით|შტატგარეშე|სეზონურ|временн|внештатн|сезонн",
    production="line|substation|transformer|switchgear|meter|turbine|dam|boiler|station equipment|production asset|"
    "power plant|ხაზ|ქვესადგურ|ტრანსფორმატორ|მრიცხველ|მრიცხველებ|ტურბინ|კაშხალ|კაშხლ|ეგხ|საწარმოო|"
    "лэп|лин|подстанц|трансформатор|счетчик|турбин",
    network="network|grid|pipeline|ქსელ|მილსადენ|сет|электросет|трубопровод",
    computer="computer|it|კომპიუტერ|კომპიუტერულ|компьютер|компьютерн",
    contractor="contractor|subcontractor|contracted|კონტრაქტორ|მენარდ|подрядчик|подрядн",
    own="own crew|in house|own premises|own use|საკუთარ ძალ|хозспособ|собственн сил|собственн нужд",
    office="office|ოფის|საოფისე|офис|офисн",
    building="building|premises|warehouse|შენობ|ფართ|საწყობ|здан|помещен|склад",
    vehicle="vehicle|car|truck|ავტომობილ|ავტომანქან|ავტოტრანსპორტ|სატრანსპორტო საშუალებ|автомобил|автотранспорт",
    land="land|მიწ|земл|земельн",
    property="property|asset|ქონებ|აქტივ|имуществ|имущественн",
    health="health|medical|life|ჯანმრთელობ|სამედიცინო|სიცოცხლ|медицинск|жизн",
    liability="liability|business interruption|business risk|indemnity|პასუხისმგებლობ|ответственност",
    abroad="abroad|foreign|international|overseas|საზღვარგარეთ|უცხოეთ|ქვეყნის გარეთ|за рубеж|зарубежн|заграничн",
    domestic="domestic|local|within country|ქვეყნის შიგნით|ადგილობრივ|внутри стран",
    informing="recruitment|research|job|awareness|social|safety|ცნობიერებ|სოციალურ|социальн",
    tax_matters="საგადასახადო|налогов",
)
