using MessagePack;
using SafeTasks.CompilerServices;
using static System.TimeZoneInfo;

namespace SafeTasks.Serialization.Everyday;

/// <summary>
/// A system zone as its id, the driver's local zone as <c>[id]</c>, and any other as
/// <c>[id, offset, display name, standard name, daylight name, rules, ignores daylight saving]</c>.
/// </summary>
internal sealed class TimeZoneFormatter : ClassFormatter<TimeZoneInfo>
{
    public static readonly TimeZoneFormatter Instance = new();

    private const int CustomLength = 7;

    protected override void WriteContents(ref WireWriter writer, TimeZoneInfo value, WriteContext context)
    {
        var isLocal = ReferenceEquals(value, Local) && !ReferenceEquals(value, Utc);
        if (TryFindSystemTimeZoneById(value.Id, out var system) && (isLocal ? system.HasSameRules(value) : AreAlike(system, value)))
        {
            if (isLocal)
                writer.WriteArrayHeader(1);
            writer.Write(value.Id);
            return;
        }

        var rules = value.GetAdjustmentRules();
        var ignoresDaylight = !IsMadeWith(disableDaylight: false);
        if (ignoresDaylight && !IsMadeWith(disableDaylight: true))
            throw context.Refuse("the time zone is not one of this system's, and has rules that it does not show. Ship a system zone.");

        writer.WriteArrayHeader(CustomLength);
        writer.Write(value.Id);
        writer.Write(value.BaseUtcOffset.Ticks);
        writer.Write(value.DisplayName);
        writer.Write(value.StandardName);
        writer.Write(value.DaylightName);
        RuleFormatter.Instance.WriteMany(ref writer, rules, context);
        writer.Write(ignoresDaylight);

        bool IsMadeWith(bool disableDaylight) => AreAlike(value, CreateCustomTimeZone(
            value.Id, value.BaseUtcOffset, value.DisplayName, value.StandardName, value.DaylightName, rules, disableDaylight));
    }

    protected override TimeZoneInfo ReadContents(ref WireReader reader, ReadContext context)
    {
        if (reader.NextType != MessagePackType.Array)
            return Find(reader.ReadText(), context);

        var length = reader.ReadArrayHeader();
        context.Require(length is 1 or CustomLength);
        var id = reader.ReadText();
        if (length == 1)
            return Local.Id == id ? Local : Find(id, context);

        var offset = new TimeSpan(reader.ReadInt64());
        return CreateCustomTimeZone(
            id,
            offset,
            displayName: reader.ReadText(),
            standardDisplayName: reader.ReadText(),
            daylightDisplayName: reader.ReadText(),
            RuleFormatter.Instance.ReadMany(ref reader, context),
            disableDaylightSavingTime: reader.ReadBoolean());
    }

    private static TimeZoneInfo Find(string id, ReadContext context) => TryFindSystemTimeZoneById(id, out var zone)
        ? zone
        : throw context.Refuse("this machine does not have its time zone. Install or update the time zone database (tzdata).");

    private static bool AreAlike(TimeZoneInfo one, TimeZoneInfo other) => ReferenceEquals(one, other)
        || (one.Id == other.Id && one.HasIanaId == other.HasIanaId && one.HasSameRules(other)
            && one.DisplayName == other.DisplayName && one.StandardName == other.StandardName && one.DaylightName == other.DaylightName);

    /// <summary><c>[first day, last day, daylight delta, start, end, offset delta]</c>.</summary>
    private sealed class RuleFormatter : WireFormatter<AdjustmentRule>
    {
        public static readonly RuleFormatter Instance = new();

        public override void Write(ref WireWriter writer, AdjustmentRule value, WriteContext context)
        {
            writer.WriteArrayHeader(6);
            Formatters.DateTime.Write(ref writer, value.DateStart, context);
            Formatters.DateTime.Write(ref writer, value.DateEnd, context);
            writer.Write(value.DaylightDelta.Ticks);
            WriteTransition(ref writer, value.DaylightTransitionStart);
            WriteTransition(ref writer, value.DaylightTransitionEnd);
            writer.Write(value.BaseUtcOffsetDelta.Ticks);
        }

        public override AdjustmentRule Read(ref WireReader reader, ReadContext context)
        {
            reader.ReadArrayOf(6);
            return AdjustmentRule.CreateAdjustmentRule(
                dateStart: Formatters.DateTime.Read(ref reader, context),
                dateEnd: Formatters.DateTime.Read(ref reader, context),
                daylightDelta: new TimeSpan(reader.ReadInt64()),
                daylightTransitionStart: ReadTransition(ref reader),
                daylightTransitionEnd: ReadTransition(ref reader),
                baseUtcOffsetDelta: new TimeSpan(reader.ReadInt64()));
        }

        // [time of day, month, day] or [time of day, month, week, day of the week]. Empty in a rule that only moves the offset.
        private static void WriteTransition(ref WireWriter writer, TransitionTime time)
        {
            if (time == default)
            {
                writer.WriteArrayHeader(0);
                return;
            }

            writer.WriteArrayHeader(time.IsFixedDateRule ? 3 : 4);
            writer.Write(time.TimeOfDay.Ticks);
            writer.Write(time.Month);
            writer.Write(time.IsFixedDateRule ? time.Day : time.Week);
            if (!time.IsFixedDateRule)
                writer.Write((int)time.DayOfWeek);
        }

        private static TransitionTime ReadTransition(ref WireReader reader) => reader.ReadArrayHeader() switch
        {
            0 => default,
            3 => TransitionTime.CreateFixedDateRule(new DateTime(reader.ReadInt64()), reader.ReadByte(), reader.ReadByte()),
            4 => TransitionTime.CreateFloatingDateRule(
                new DateTime(reader.ReadInt64()), reader.ReadByte(), reader.ReadByte(), (DayOfWeek)reader.ReadByte()),
            _ => throw reader.Corrupt(),
        };
    }
}
