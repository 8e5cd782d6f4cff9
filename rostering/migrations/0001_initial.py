import django.contrib.auth.models
import django.contrib.auth.validators
import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import rostering.models.shifts
import rostering.models.staff
import rostering.models.wards
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auth', '0012_alter_user_first_name_max_length'),
    ]

    operations = [
        migrations.CreateModel(
            name='Contract',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=100, verbose_name='code')),
                ('name', models.CharField(blank=True, max_length=500, verbose_name='name')),
                ('weekend', models.JSONField(blank=True, default=rostering.models.staff.saturday_and_sunday, verbose_name='weekend')),
                ('minutes_per_week', models.PositiveIntegerField(blank=True, null=True, verbose_name='hours a week')),
                ('tolerance_minutes', models.PositiveIntegerField(blank=True, null=True, verbose_name='tolerance')),
                ('over_hours_weight', models.PositiveIntegerField(blank=True, default=10, null=True)),
                ('under_hours_weight', models.PositiveIntegerField(blank=True, default=10, null=True)),
                ('fair_nights_weight', models.PositiveIntegerField(default=0, verbose_name='share nights fairly')),
                ('fair_weekends_weight', models.PositiveIntegerField(default=0, verbose_name='share weekends fairly')),
                ('fair_holidays_weight', models.PositiveIntegerField(default=0, verbose_name='share holidays fairly')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Period',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(blank=True, max_length=500, verbose_name='name')),
                ('start', models.DateField(verbose_name='first day')),
                ('end', models.DateField(verbose_name='last day')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='last day for requests')),
                ('baseline_weight', models.PositiveIntegerField(blank=True, null=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
            ],
            options={
                'ordering': ['-start', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='ShiftType',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=100, verbose_name='code')),
                ('name', models.CharField(blank=True, max_length=500, verbose_name='name')),
                ('start', models.TimeField(verbose_name='starts')),
                ('end', models.TimeField(verbose_name='ends')),
                ('paid_minutes', models.PositiveIntegerField(blank=True, null=True, verbose_name='paid time')),
                ('night', models.BooleanField(blank=True, null=True, verbose_name='counts as a night')),
                ('pinned_only', models.BooleanField(default=False, verbose_name='only given by hand, like a study day')),
                ('colour', models.CharField(default='#dfe3e8', max_length=7, validators=[django.core.validators.RegexValidator('\\A#[0-9a-fA-F]{6}\\Z')], verbose_name='colour')),
                ('position', models.PositiveIntegerField(default=0)),
            ],
            options={
                'ordering': ['position', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Skill',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=500, verbose_name='name')),
                ('former_names', models.JSONField(blank=True, default=list, editable=False)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Worker',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=300, unique=True)),
                ('ready', models.BooleanField(default=False)),
                ('seen_at', models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('is_superuser', models.BooleanField(default=False, help_text='Designates that this user has all permissions without explicitly assigning them.', verbose_name='superuser status')),
                ('username', models.CharField(error_messages={'unique': 'A user with that username already exists.'}, help_text='Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.', max_length=150, unique=True, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()], verbose_name='username')),
                ('first_name', models.CharField(blank=True, max_length=150, verbose_name='first name')),
                ('last_name', models.CharField(blank=True, max_length=150, verbose_name='last name')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='email address')),
                ('is_staff', models.BooleanField(default=False, help_text='Designates whether the user can log into this admin site.', verbose_name='staff status')),
                ('is_active', models.BooleanField(default=True, help_text='Designates whether this user should be treated as active. Unselect this instead of deleting accounts.', verbose_name='active')),
                ('date_joined', models.DateTimeField(default=django.utils.timezone.now, verbose_name='date joined')),
                ('groups', models.ManyToManyField(blank=True, help_text='The groups this user belongs to. A user will get all permissions granted to each of their groups.', related_name='user_set', related_query_name='user', to='auth.group', verbose_name='groups')),
                ('user_permissions', models.ManyToManyField(blank=True, help_text='Specific permissions for this user.', related_name='user_set', related_query_name='user', to='auth.permission', verbose_name='user permissions')),
            ],
            options={
                'verbose_name': 'user',
                'verbose_name_plural': 'users',
                'abstract': False,
            },
            managers=[
                ('objects', django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name='Nurse',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=100, verbose_name='code')),
                ('name', models.CharField(blank=True, max_length=500, verbose_name='name')),
                ('staff_number', models.CharField(blank=True, max_length=50, verbose_name='staff number')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='email')),
                ('minutes_per_week', models.PositiveIntegerField(blank=True, null=True, verbose_name='hours a week')),
                ('first_day', models.DateField(blank=True, null=True, verbose_name='first day of employment')),
                ('last_day', models.DateField(blank=True, null=True, verbose_name='last day of employment')),
                ('opening_minutes', models.IntegerField(default=0, verbose_name='hours ahead')),
                ('opening_nights', models.FloatField(default=0, verbose_name='nights ahead')),
                ('opening_weekends', models.FloatField(default=0, verbose_name='weekends ahead')),
                ('opening_holidays', models.FloatField(default=0, verbose_name='holidays ahead')),
                ('position', models.PositiveIntegerField(default=0)),
                ('contract', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='nurses', to='rostering.contract')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='nurses', to=settings.AUTH_USER_MODEL)),
                ('skills', models.ManyToManyField(blank=True, related_name='nurses', to='rostering.skill')),
            ],
            options={
                'ordering': ['position', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Link',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('nurse', 'Invitation for a nurse'), ('manager', 'Invitation for a manager'), ('reset', 'New password')], max_length=10)),
                ('digest', models.CharField(blank=True, db_index=True, max_length=64)),
                ('name', models.CharField(blank=True, max_length=500, verbose_name='name')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='email')),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('expires_at', models.DateTimeField()),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='links', to=settings.AUTH_USER_MODEL)),
                ('nurse', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='links', to='rostering.nurse')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Roster',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('problem_data', models.JSONField()),
                ('targets', models.JSONField(blank=True, default=dict)),
                ('inputs_digest', models.CharField(blank=True, max_length=64)),
                ('number', models.PositiveIntegerField()),
                ('source', models.CharField(choices=[('solved', 'Solved'), ('repaired', 'Repaired'), ('uploaded', 'Uploaded'), ('edited', 'Made by hand'), ('swapped', 'Swap')], max_length=10)),
                ('note', models.CharField(blank=True, max_length=500, verbose_name='note')),
                ('cells', models.JSONField()),
                ('penalty', models.PositiveBigIntegerField()),
                ('feasible', models.BooleanField()),
                ('revision', models.PositiveIntegerField(default=0)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('published_at', models.DateTimeField(blank=True, null=True)),
                ('override_at', models.DateTimeField(blank=True, null=True)),
                ('override_reason', models.CharField(blank=True, max_length=500, verbose_name='reason')),
                ('based_on', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='later_versions', to='rostering.roster')),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('follows', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='rostering.roster')),
                ('override_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('period', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='rosters', to='rostering.period')),
                ('published_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-number'],
            },
        ),
        migrations.CreateModel(
            name='Run',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('problem_data', models.JSONField()),
                ('targets', models.JSONField(blank=True, default=dict)),
                ('inputs_digest', models.CharField(blank=True, max_length=64)),
                ('kind', models.CharField(choices=[('solve', 'Solve'), ('repair', 'Repair')], default='solve', max_length=10)),
                ('method', models.CharField(default='auto', max_length=40, verbose_name='method')),
                ('backend', models.CharField(default='highs', max_length=20, verbose_name='MIP solver')),
                ('time_limit', models.PositiveIntegerField(default=60, verbose_name='time limit')),
                ('seed', models.PositiveIntegerField(default=0, verbose_name='seed')),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('state', models.CharField(choices=[('queued', 'Waiting'), ('running', 'Solving'), ('done', 'Finished'), ('stopped', 'Stopped'), ('failed', 'Failed')], default='queued', max_length=10)),
                ('stop_requested', models.BooleanField(default=False)),
                ('worker', models.CharField(blank=True, max_length=300)),
                ('claim', models.UUIDField(blank=True, null=True)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('heartbeat', models.DateTimeField(blank=True, null=True)),
                ('started_at', models.DateTimeField(blank=True, null=True)),
                ('finished_at', models.DateTimeField(blank=True, null=True)),
                ('seconds', models.FloatField(default=0)),
                ('progress', models.JSONField(blank=True, default=list)),
                ('cells', models.JSONField(blank=True, null=True)),
                ('penalty', models.PositiveBigIntegerField(blank=True, null=True)),
                ('lower_bound', models.PositiveBigIntegerField(default=0)),
                ('status', models.CharField(blank=True, max_length=10)),
                ('causes', models.JSONField(blank=True, default=list)),
                ('stages', models.JSONField(blank=True, default=dict)),
                ('error', models.TextField(blank=True)),
                ('based_on', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='later_runs', to='rostering.roster')),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('period', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='runs', to='rostering.period')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.AddField(
            model_name='roster',
            name='run',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='roster', to='rostering.run'),
        ),
        migrations.CreateModel(
            name='Request',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('weight', models.PositiveIntegerField(blank=True, null=True, verbose_name='importance')),
                ('kind', models.CharField(choices=[('day_off', 'Day off'), ('day_on', 'Day on'), ('shift_off', 'Not this shift'), ('shift_on', 'This shift'), ('leave', 'Leave')], max_length=10, verbose_name='kind')),
                ('date', models.DateField(verbose_name='from')),
                ('until', models.DateField(verbose_name='until')),
                ('reason', models.CharField(blank=True, choices=[('annual', 'Annual leave'), ('sick', 'Sickness'), ('parental', 'Parental leave'), ('unpaid', 'Unpaid leave'), ('other', 'Other')], max_length=10, verbose_name='reason for leave')),
                ('paid_minutes', models.PositiveIntegerField(blank=True, null=True)),
                ('note', models.CharField(blank=True, max_length=500, verbose_name='note')),
                ('state', models.CharField(choices=[('pending', 'Waiting'), ('approved', 'Approved'), ('declined', 'Declined'), ('withdrawn', 'Withdrawn')], default='pending', max_length=10, verbose_name='state')),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('decision_note', models.CharField(blank=True, max_length=500, verbose_name='reply')),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('nurse', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='requests', to='rostering.nurse')),
                ('shift', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='requests', to='rostering.shifttype')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Pin',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(verbose_name='date')),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('nurse', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='pins', to='rostering.nurse')),
                ('shift', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='pins', to='rostering.shifttype')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='shifttype',
            name='skills',
            field=models.ManyToManyField(blank=True, related_name='shifts', to='rostering.skill'),
        ),
        migrations.CreateModel(
            name='AgencyFill',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(verbose_name='date')),
                ('count', models.PositiveSmallIntegerField(default=1, verbose_name='nurses')),
                ('agency', models.CharField(blank=True, max_length=200, verbose_name='agency')),
                ('note', models.CharField(blank=True, max_length=500, verbose_name='note')),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('period', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='agency_fills', to='rostering.period')),
                ('shift', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='agency_fills', to='rostering.shifttype')),
                ('skill', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='agency_fills', to='rostering.skill')),
            ],
            options={
                'ordering': ['date', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Swap',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(verbose_name='date')),
                ('shift', models.CharField(max_length=100, verbose_name='shift')),
                ('return_date', models.DateField(blank=True, null=True)),
                ('return_shift', models.CharField(blank=True, max_length=100)),
                ('note', models.CharField(blank=True, max_length=500, verbose_name='message')),
                ('state', models.CharField(choices=[('offered', 'Waiting for the colleague'), ('accepted', 'Waiting for the manager'), ('approved', 'Approved'), ('declined', 'Declined by the colleague'), ('refused', 'Not approved'), ('withdrawn', 'Withdrawn'), ('lapsed', 'No longer possible')], default='offered', max_length=10)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('decision_note', models.CharField(blank=True, max_length=500, verbose_name='reply')),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('giver', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='swaps_as_giver', to='rostering.nurse')),
                ('period', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='swaps', to='rostering.period')),
                ('roster', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='swap', to='rostering.roster')),
                ('taker', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='swaps_as_taker', to='rostering.nurse')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Token',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(blank=True, max_length=100, verbose_name='name')),
                ('digest', models.CharField(max_length=64, unique=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('last_used_at', models.DateTimeField(blank=True, null=True)),
                ('nurse', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='calendar_token', to='rostering.nurse')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='tokens', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Ward',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=500, verbose_name='name')),
                ('time_zone', models.CharField(default='UTC', max_length=64, validators=[rostering.models.wards.validate_time_zone], verbose_name='time zone')),
                ('holiday_country', models.CharField(blank=True, max_length=3, verbose_name='country')),
                ('holiday_region', models.CharField(blank=True, max_length=40, verbose_name='region')),
                ('edges', models.CharField(choices=[('open', 'Runs may carry on into the next period'), ('closed', 'Each period is judged on its own')], default='open', max_length=6, verbose_name='period edges')),
                ('all_rules', models.BooleanField(default=False, verbose_name='count the rules that INRC scoring omits')),
                ('open_shift_weight', models.PositiveIntegerField(blank=True, null=True, verbose_name='penalty for an open shift')),
                ('change_weight', models.PositiveIntegerField(default=50, verbose_name='penalty for a change in a repair')),
                ('request_weight', models.PositiveIntegerField(default=10, verbose_name='penalty for a refused request')),
                ('request_allowance', models.PositiveSmallIntegerField(blank=True, null=True, verbose_name='requests for each nurse and period')),
                ('is_demo', models.BooleanField(default=False)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
            ],
            options={
                'ordering': ['name', 'pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('edges__in', ['open', 'closed'])), name='ward_edges')],
            },
        ),
        migrations.AddField(
            model_name='skill',
            name='ward',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='skills', to='rostering.ward'),
        ),
        migrations.AddField(
            model_name='shifttype',
            name='ward',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='shifts', to='rostering.ward'),
        ),
        migrations.CreateModel(
            name='Rule',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('weight', models.PositiveIntegerField(blank=True, null=True, verbose_name='importance')),
                ('name', models.CharField(max_length=50, verbose_name='rule')),
                ('parameters', models.JSONField(blank=True, default=dict)),
                ('counted', models.BooleanField(default=True)),
                ('contract', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='rules', to='rostering.contract')),
                ('nurse', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='rules', to='rostering.nurse')),
                ('ward', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='rules', to='rostering.ward')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='period',
            name='ward',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='periods', to='rostering.ward'),
        ),
        migrations.CreateModel(
            name='Pair',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('weight', models.PositiveIntegerField(blank=True, null=True, verbose_name='importance')),
                ('kind', models.CharField(choices=[('apart', 'Never on the same shift'), ('together', 'The first only works with the second')], max_length=10, verbose_name='kind')),
                ('first', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='pairs_as_first', to='rostering.nurse')),
                ('second', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='pairs_as_second', to='rostering.nurse')),
                ('ward', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='pairs', to='rostering.ward')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='nurse',
            name='ward',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='nurses', to='rostering.ward'),
        ),
        migrations.CreateModel(
            name='Notice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('published', 'Published'), ('changed', 'Changed'), ('request', 'Request'), ('swap', 'Swap'), ('account', 'Account')], max_length=10)),
                ('title', models.TextField()),
                ('text', models.TextField(blank=True)),
                ('path', models.CharField(max_length=200)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('read_at', models.DateTimeField(blank=True, null=True)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='notices', to=settings.AUTH_USER_MODEL)),
                ('ward', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='notices', to='rostering.ward')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Membership',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.CharField(choices=[('manager', 'Manager'), ('nurse', 'Nurse')], max_length=10, verbose_name='role')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='memberships', to=settings.AUTH_USER_MODEL)),
                ('ward', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='memberships', to='rostering.ward')),
            ],
        ),
        migrations.CreateModel(
            name='Mail',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('to', models.EmailField(max_length=254)),
                ('subject', models.TextField()),
                ('text', models.TextField()),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('due_at', models.DateTimeField(blank=True, db_index=True, default=django.utils.timezone.now, null=True)),
                ('attempts', models.PositiveIntegerField(default=0)),
                ('error', models.CharField(blank=True, max_length=200)),
                ('link', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='rostering.link')),
                ('ward', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='outbox', to='rostering.ward')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='link',
            name='ward',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='links', to='rostering.ward'),
        ),
        migrations.CreateModel(
            name='Holiday',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(verbose_name='date')),
                ('name', models.CharField(blank=True, max_length=500, verbose_name='name')),
                ('ward', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='holidays', to='rostering.ward')),
            ],
            options={
                'ordering': ['date'],
            },
        ),
        migrations.CreateModel(
            name='CoverLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('days', models.JSONField(blank=True, default=rostering.models.shifts.every_day)),
                ('dates', models.JSONField(blank=True, default=list)),
                ('minimum', models.PositiveIntegerField(default=0, verbose_name='at least')),
                ('maximum', models.PositiveIntegerField(blank=True, null=True, verbose_name='at most')),
                ('preferred', models.PositiveIntegerField(blank=True, null=True, verbose_name='ideally')),
                ('under_weight', models.PositiveIntegerField(default=0, verbose_name='penalty for each one fewer')),
                ('over_weight', models.PositiveIntegerField(default=0, verbose_name='penalty for each one more')),
                ('shift', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='cover', to='rostering.shifttype')),
                ('skill', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='cover', to='rostering.skill')),
                ('ward', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='cover', to='rostering.ward')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='contract',
            name='ward',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='contracts', to='rostering.ward'),
        ),
        migrations.CreateModel(
            name='AuditEntry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('actor_name', models.TextField(blank=True)),
                ('at', models.DateTimeField(auto_now_add=True)),
                ('action', models.CharField(max_length=60)),
                ('subject_id', models.PositiveBigIntegerField(blank=True, null=True)),
                ('subject_name', models.TextField(blank=True)),
                ('text', models.TextField()),
                ('details', models.JSONField(blank=True, default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('actor', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('period', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='audit_entries', to='rostering.period')),
                ('ward', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='audit_entries', to='rostering.ward')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='PeriodNurse',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('history', models.JSONField(blank=True, null=True)),
                ('waive', models.JSONField(blank=True, default=list)),
                ('baseline', models.JSONField(blank=True, null=True)),
                ('minutes_balance', models.IntegerField(blank=True, null=True)),
                ('nights_balance', models.FloatField(blank=True, null=True)),
                ('weekends_balance', models.FloatField(blank=True, null=True)),
                ('holidays_balance', models.FloatField(blank=True, null=True)),
                ('nurse', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='entries', to='rostering.nurse')),
                ('period', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='entries', to='rostering.period')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('period', 'nurse'), name='one_entry_a_nurse')],
            },
        ),
        migrations.CreateModel(
            name='RosterEdit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField()),
                ('changes', models.JSONField()),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('roster', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='edits', to='rostering.roster')),
                ('undoes', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='undone_by', to='rostering.rosteredit')),
            ],
            options={
                'ordering': ['revision'],
                'constraints': [models.UniqueConstraint(fields=('roster', 'revision'), name='one_edit_a_revision')],
            },
        ),
        migrations.AddIndex(
            model_name='run',
            index=models.Index(fields=['state'], name='rostering_r_state_4672a5_idx'),
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.UniqueConstraint(condition=models.Q(('state__in', ['queued', 'running'])), fields=('period',), name='one_active_run_a_period'),
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.CheckConstraint(condition=models.Q(('state__in', ['queued', 'running', 'done', 'stopped', 'failed'])), name='run_state'),
        ),
        migrations.AddConstraint(
            model_name='roster',
            constraint=models.UniqueConstraint(fields=('period', 'number'), name='roster_number'),
        ),
        migrations.AddConstraint(
            model_name='roster',
            constraint=models.CheckConstraint(condition=models.Q(('published_at', None), ('feasible', True), ('override_at__isnull', False), _connector='OR'), name='broken_rules_need_an_override'),
        ),
        migrations.AddIndex(
            model_name='request',
            index=models.Index(fields=['nurse', 'until'], name='rostering_r_nurse_i_7ba39a_idx'),
        ),
        migrations.AddConstraint(
            model_name='request',
            constraint=models.CheckConstraint(condition=models.Q(('until__gte', models.F('date'))), name='request_dates', violation_error_message='The last day cannot be before the first.'),
        ),
        migrations.AddConstraint(
            model_name='request',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('kind__in', ['shift_off', 'shift_on']), ('shift__isnull', False)), models.Q(('kind__in', ['day_off', 'day_on', 'leave']), ('shift', None)), _connector='OR'), name='request_shift_fits_kind', violation_error_message='Choose a shift for a shift request, and only then.'),
        ),
        migrations.AddConstraint(
            model_name='request',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('kind', 'leave'), _negated=True), ('weight', None), _connector='OR'), name='leave_is_hard'),
        ),
        migrations.AddConstraint(
            model_name='request',
            constraint=models.CheckConstraint(condition=models.Q(('state__in', ['pending', 'approved', 'declined', 'withdrawn'])), name='request_state'),
        ),
        migrations.AddConstraint(
            model_name='pin',
            constraint=models.UniqueConstraint(fields=('nurse', 'date'), name='one_pin_a_cell'),
        ),
        migrations.AddConstraint(
            model_name='agencyfill',
            constraint=models.CheckConstraint(condition=models.Q(('count__gte', 1)), name='agency_count'),
        ),
        migrations.AddConstraint(
            model_name='swap',
            constraint=models.CheckConstraint(condition=models.Q(('giver', None), models.Q(('giver', models.F('taker')), _negated=True), _connector='OR'), name='swap_of_two'),
        ),
        migrations.AddConstraint(
            model_name='swap',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('return_date', None), ('return_shift', '')), models.Q(('giver__isnull', False), ('return_date__isnull', False), models.Q(('return_shift', ''), _negated=True)), _connector='OR'), name='swap_return_is_whole'),
        ),
        migrations.AddConstraint(
            model_name='swap',
            constraint=models.UniqueConstraint(condition=models.Q(('state__in', ('offered', 'accepted'))), fields=('period', 'giver', 'taker', 'date'), name='one_open_offer_a_shift_and_colleague'),
        ),
        migrations.AddConstraint(
            model_name='skill',
            constraint=models.UniqueConstraint(fields=('ward', 'name'), name='skill_name'),
        ),
        migrations.AddConstraint(
            model_name='shifttype',
            constraint=models.UniqueConstraint(fields=('ward', 'code'), name='shift_code'),
        ),
        migrations.AddConstraint(
            model_name='shifttype',
            constraint=models.CheckConstraint(condition=models.Q(('code__in', ['', '-', '*']), _negated=True), name='shift_code_is_not_reserved'),
        ),
        migrations.AddConstraint(
            model_name='rule',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('contract', None), ('nurse__isnull', False)), models.Q(('contract__isnull', False), ('nurse', None)), _connector='OR'), name='rule_has_one_owner'),
        ),
        migrations.AddConstraint(
            model_name='period',
            constraint=models.CheckConstraint(condition=models.Q(('end__gte', models.F('start'))), name='period_dates', violation_error_message='The last day cannot be before the first.'),
        ),
        migrations.AddConstraint(
            model_name='pair',
            constraint=models.CheckConstraint(condition=models.Q(('first', models.F('second')), _negated=True), name='pair_of_two', violation_error_message='Choose two different nurses.'),
        ),
        migrations.AddConstraint(
            model_name='pair',
            constraint=models.CheckConstraint(condition=models.Q(('kind__in', ['apart', 'together'])), name='pair_kind'),
        ),
        migrations.AddConstraint(
            model_name='nurse',
            constraint=models.UniqueConstraint(fields=('ward', 'code'), name='nurse_code'),
        ),
        migrations.AddConstraint(
            model_name='nurse',
            constraint=models.UniqueConstraint(fields=('ward', 'user'), name='one_nurse_a_login'),
        ),
        migrations.AddConstraint(
            model_name='nurse',
            constraint=models.CheckConstraint(condition=models.Q(('first_day', None), ('last_day', None), ('last_day__gte', models.F('first_day')), _connector='OR'), name='employment_dates', violation_error_message='The last day cannot be before the first.'),
        ),
        migrations.AddIndex(
            model_name='notice',
            index=models.Index(fields=['user', 'read_at'], name='rostering_n_user_id_5fd4ab_idx'),
        ),
        migrations.AddConstraint(
            model_name='membership',
            constraint=models.UniqueConstraint(fields=('ward', 'user'), name='one_role_in_a_ward'),
        ),
        migrations.AddConstraint(
            model_name='membership',
            constraint=models.CheckConstraint(condition=models.Q(('role__in', ['manager', 'nurse'])), name='membership_role'),
        ),
        migrations.AddConstraint(
            model_name='link',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('kind', 'nurse'), ('nurse__isnull', False), ('user', None), ('ward__isnull', False)), models.Q(('kind', 'manager'), ('nurse', None), ('user', None), ('ward__isnull', False)), models.Q(('kind', 'reset'), ('nurse', None), ('user__isnull', False)), _connector='OR'), name='link_fits_kind'),
        ),
        migrations.AddConstraint(
            model_name='holiday',
            constraint=models.UniqueConstraint(fields=('ward', 'date'), name='one_holiday_a_day'),
        ),
        migrations.AddConstraint(
            model_name='coverline',
            constraint=models.CheckConstraint(condition=models.Q(('maximum', None), ('maximum__gte', models.F('minimum')), _connector='OR'), name='cover_range', violation_error_message='The most cannot be below the least.'),
        ),
        migrations.AddConstraint(
            model_name='contract',
            constraint=models.UniqueConstraint(fields=('ward', 'code'), name='contract_code'),
        ),
    ]
