using System.Globalization;
using System.Reflection;
using System.Text;
using static SafeTasks.Serialization.Tests.Everyday.Carriers;

namespace SafeTasks.Serialization.Tests.Everyday;

public sealed class CultureAndZoneTests
{
    private static readonly DateTime Moment = new(2024, 5, 6, 15, 8, 9);

    [Fact]
    public void A_cached_culture_arrives_as_the_workers_own_instance()
    {
        Assert.Same(CultureInfo.InvariantCulture, Ship(new() { Culture = CultureInfo.InvariantCulture }).Culture);
        Assert.All(["de-DE", "ar-SA", "th-TH", "ja-JP", "fa-IR", "ru", "he-IL"], name =>
            Assert.Same(CultureInfo.GetCultureInfo(name), Ship(new() { Culture = CultureInfo.GetCultureInfo(name) }).Culture));
    }

    [Fact]
    public void Each_setting_that_can_be_changed_arrives()
    {
        var changed = 0;
        Func<CultureInfo, object>[] parts = [c => c.NumberFormat, c => c.DateTimeFormat, c => c.TextInfo, c => c.DateTimeFormat.Calendar];
        foreach (var partOf in parts)
        {
            foreach (var property in Settable(partOf(new CultureInfo("de-DE"))))
            {
                var culture = new CultureInfo("de-DE");
                property.SetValue(partOf(culture), Another(property.GetValue(partOf(culture))));
                AssertArrives(culture);
                changed++;
            }
        }

        Assert.True(changed > 45, $"{changed} settings");
    }

    [Fact]
    public void A_culture_keeps_what_it_borrowed_and_whether_it_is_read_only()
    {
        var borrowing = new CultureInfo("en-US", useUserOverride: false)
        {
            DateTimeFormat = CultureInfo.GetCultureInfo("ru-RU").DateTimeFormat,
            NumberFormat = NumberFormatInfo.InvariantInfo,
        };
        var (japanese, hijri, patterns) = (new CultureInfo("ja-JP"), new CultureInfo("ar-SA"), new CultureInfo("fr-FR"));
        japanese.DateTimeFormat.Calendar = new JapaneseCalendar();
        hijri.DateTimeFormat.Calendar = new HijriCalendar { HijriAdjustment = 2 };
        patterns.DateTimeFormat.SetAllDateTimePatterns(["yyyy", "MM"], 'd');

        Assert.All([borrowing, japanese, hijri, patterns, CultureInfo.ReadOnly(patterns), new("de-DE_phoneb"), new("")], AssertArrives);
        Assert.Same(NumberFormatInfo.InvariantInfo, Ship(new() { Numbers = NumberFormatInfo.InvariantInfo }).Numbers);
        Assert.Equal(Describe(japanese.DateTimeFormat), Describe(Ship(new() { Dates = japanese.DateTimeFormat }).Dates));
        AssertRefused(new() { Culture = new OwnCulture() }, "Culture", "a subclass of CultureInfo");
    }

    [Fact]
    public void The_drivers_culture_data_wins_over_the_workers()
    {
        var bytes = SafeTaskSerializer.Serialize(new CarryClosure(new() { Culture = CultureInfo.GetCultureInfo("de-DE") }));
        Encoding.UTF8.GetBytes("Jaenner").AsSpan(0, 6).CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("Januar"u8)));

        var arrived = SafeTaskSerializer.Deserialize<CarryClosure>(StoredForm.Reseal(bytes)).Parcel.Culture;

        Assert.Equal(("Jaenne", true), (arrived.DateTimeFormat.MonthNames[0], arrived.IsReadOnly));
    }

    [Fact]
    public void A_system_zone_arrives_as_the_workers_own() => Assert.All(
        [
            TimeZoneInfo.Utc, TimeZoneInfo.Local,
            .. new[] { "Europe/Berlin", "Tokyo Standard Time" }.Select(TimeZoneInfo.FindSystemTimeZoneById),
        ],
        zone => Assert.Same(zone, Ship(new() { Zone = zone }).Zone));

    [Fact]
    public void A_custom_zone_keeps_its_rules_even_under_a_system_zones_id()
    {
        var spring = TimeZoneInfo.TransitionTime.CreateFloatingDateRule(new DateTime(1, 1, 1, 2, 0, 0), 3, 5, DayOfWeek.Sunday);
        var autumn = TimeZoneInfo.TransitionTime.CreateFixedDateRule(new DateTime(1, 1, 1, 3, 30, 0), 10, 15);
        TimeZoneInfo.AdjustmentRule[] rules =
        [
            TimeZoneInfo.AdjustmentRule.CreateAdjustmentRule(new(2000, 1, 1), new(2009, 12, 31), TimeSpan.FromMinutes(30), spring, autumn),
            TimeZoneInfo.AdjustmentRule.CreateAdjustmentRule(
                new(2010, 1, 1), DateTime.MaxValue.Date, TimeSpan.FromHours(1), autumn, spring, TimeSpan.FromHours(-1)),
        ];
        var offset = TimeSpan.FromMinutes(345);
        TimeZoneInfo[] zones =
        [
            TimeZoneInfo.CreateCustomTimeZone("Plant", offset, "The plant", "Standard"),
            TimeZoneInfo.CreateCustomTimeZone("UTC", offset, null, null),
            TimeZoneInfo.CreateCustomTimeZone("Europe/Berlin", offset, "Display", "Winter", "Summer", rules),
            TimeZoneInfo.CreateCustomTimeZone("Off", offset, "Display", "Winter", "Summer", rules, disableDaylightSavingTime: true),
        ];

        Assert.All(zones, sent =>
        {
            var arrived = Ship(new() { Zone = sent }).Zone;
            Assert.Equal(sent, arrived);
            Assert.Equal(sent.ToSerializedString(), arrived.ToSerializedString());
        });
    }

    [Fact]
    public void A_zone_that_the_worker_lacks_is_named_as_the_cause()
    {
        var bytes = SafeTaskSerializer.Serialize(new CarryClosure(new() { Zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin") }));
        bytes[bytes.AsSpan().IndexOf("Berlin"u8)] = (byte)'M';
        bytes = StoredForm.Reseal(bytes);

        Assert.Contains("at Parcel.Zone: this machine does not have its time zone", Wire.Refusal<CarryClosure>(bytes).Message);
    }

    private static void AssertArrives(CultureInfo sent) => Assert.Equal(Describe(sent), Describe(Ship(new() { Culture = sent }).Culture));

    private static string Describe(CultureInfo culture) => string.Join("\n",
        culture, culture.CompareInfo.Name, culture.IsReadOnly, culture.UseUserOverride, Properties(culture.TextInfo),
        Properties(culture.Calendar), Properties(culture.NumberFormat), Describe(culture.DateTimeFormat),
        TimeSpan.FromMilliseconds(1500).ToString("g", culture));

    private static string Describe(DateTimeFormatInfo format) => string.Join("\n",
        [Properties(format), Properties(format.Calendar), Moment.ToString("gg d MMMM / :", format), .. Moment.GetDateTimeFormats(format)]);

    private static string Properties(object owner) => string.Join("\n", owner.GetType().GetProperties().Select(property =>
        $"{property.Name}={string.Join("|", (property.GetValue(owner) as Array ?? new[] { property.GetValue(owner) }).Cast<object>())}"));

    private static IEnumerable<PropertyInfo> Settable(object owner) => owner.GetType().GetProperties()
        .Where(property => property.CanWrite && property.Name is not (nameof(Calendar) or nameof(GregorianCalendar.CalendarType)));

    private static object Another(object? value) => value switch
    {
        string text => text + "'x'",
        int number => number switch { > 1000 => number + 7, 1 => 2, _ => 1 },
        int[] => new[] { 2, 4 },
        string[] { Length: 10 } => Enumerable.Range(0, 10).Select(digit => ((char)('٠' + digit)).ToString()).ToArray(),
        string[] names => names.Select(name => name.Length == 0 ? "" : name + "x").ToArray(),
        _ => Enum.GetValues(value!.GetType()).Cast<object>().First(other => !other.Equals(value)),
    };

    private sealed class OwnCulture() : CultureInfo("de-DE");
}
