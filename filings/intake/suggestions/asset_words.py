"""Words in the names of asset groups, in English and in model-translated Georgian and Russian."""

from filings.intake.suggestions.lexicon import Lexicon

ASSET_WORDS = Lexicon(
    filler="asset|equipment|group|class|other|power|electric|electrical|electricity|distribution|transmission|"
    "network|kv|v|kva|mva|phase|single|three|motor|აქტივ|ჯგუფ|სხვა|მოწყობილობ|დანადგარ|ძალოვან|ელექტრო|"
    "ელექტროგადამცემ|ელექტროენერგი|გადამცემ|გამანაწილებელ|ავტომობილ|ავტომანქან|უზრუნველყოფ|კვ|ვ|კვა|"
    "актив|групп|проч|оборудован|силов|электропередач|электроэнерг|автомобил|обеспечен|кв|в|ква",
    conjunction="and|&|და|и",
    line="line|power line|ხაზ|ეგხ|лин|лэп",
    overhead="overhead|aerial|საჰაერო|воздушн|вл",
    cable="cable|underground|კაბელ|საკაბელო|მიწისქვეშა|кабел|кабельн|кл",
    transformer="transformer|line transformer|ტრანსფორმატორ|трансформатор",
    measuring="current transformer|voltage transformer|measuring transformer|instrument transformer|"
    "საზომ ტრანსფორმატორ|მზომ ტრანსფორმატორ|დენის ტრანსფორმატორ|ძაბვის ტრანსფორმატორ|трансформатор ток|"
    "трансформатор напряжен|измерительн трансформатор",
    power_transformer="low voltage transformer|medium voltage transformer|high voltage transformer|"
    "მაღალი ძაბვის ტრანსფორმატორ|საშუალო ძაბვის ტრანსფორმატორ|დაბალი ძაბვის ტრანსფორმატორ",
    breaker="breaker|ამომრთველ|выключател",
    disconnector="disconnector|disconnecter|გამთიშველ|разъединител",
    switchgear="switchgear|გამანაწილებელ მოწყობილობ|распределительн устройств",
    relay="relay protection|protection relay|სარელეო დაცვ|релейн защит",
    meter="meter|მრიცხველ|счетчик",
    smart="smart|automated|ami|ჭკვიან|ავტომატიზებულ|ავტომატიზირებულ|аскуэ|умн",
    induction="induction|electromechanical|ინდუქციურ|индукционн",
    building="building|შენობ|здан",
    admin="administrative|administration|office|ადმინისტრაციულ|ოფის|საოფისე|административн|офисн",
    substation="substation|ქვესადგურ|подстанц",
    warehouse="warehouse|საწყობ|სასაწყობე|склад|складск",
    land="land|land plot|land and land rights|მიწ|მიწის ნაკვეთ|земл|земельн участк|земельн участок",
    car="car|light vehicle|passenger vehicle|მსუბუქ ავტომობილ|მსუბუქ ავტომანქან|მსუბუქ სატრანსპორტო|легков",
    truck="truck|lorry|lorries|heavy vehicle|excavator|სატვირთო|სპეცტექნიკ|грузов|грузовик|спецтехник",
    furniture="furniture|ავეჯ|мебел",
    computer="computer|laptop|printer|server|it equipment|office equipment|კომპიუტერ|კომპიუტერულ ტექნიკ|"
    "საოფისე ტექნიკ|компьютер|оргтехник|компьютерн техник",
    tool="tool|ხელსაწყო|ინსტრუმენტ|инструмент",
    intangible="intangible|software|computer software|არამატერიალურ|პროგრამულ|нематериальн|программн|нма",
    concrete_dam="concrete dam|ბეტონ კაშხალ|ბეტონ კაშხლ|бетонн плотин",
    dam="dam|კაშხალ|კაშხლ|плотин",
    penstock="penstock|სადაწნეო მილსადენ|напорн трубопровод",
    hydro_turbine="hydraulic turbine|hydro turbine|ჰიდროტურბინ|ჰიდრავლიკურ ტურბინ|гидротурбин",
    gas_turbine="gas turbine|აირტურბინ|газов турбин",
    steam_turbine="steam turbine|ორთქლ ტურბინ|паров турбин",
    generator="generator|გენერატორ|генератор",
    diesel="diesel generator|დიზელ გენერატორ|დიზელგენერატორ|дизель генератор|дизельн генератор",
    cooling_tower="cooling tower|градирн",
    compressor="compressor|კომპრესორ|компрессор",
    wind="wind turbine|wind farm|wind power plant|ქარის ელექტროსადგურ|ветроэлектростанц",
    solar="solar power plant|solar panel|მზის ელექტროსადგურ|солнечн электростанц",
)
