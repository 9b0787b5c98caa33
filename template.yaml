AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Copydesk, a serverless document repository

Parameters:
  ImportLanes:
    Type: Number
    Default: 8
    MinValue: 1
    MaxValue: 256
    Description: How many parts of one system's imports run at once. Change it only while no import is running.
  ImportRetrySeconds:
    Type: Number
    Default: 360
    MinValue: 60
    MaxValue: 3600
    Description: How long a lane waits after its worker died. At least the worker's timeout.
  WorkerConcurrency:
    Type: Number
    Default: 0
    MinValue: 0
    MaxValue: 1000
    Description: The most import workers that run at once, from 2 to 1000. 0 sets no limit.
  WarmWriteUnits:
    Type: Number
    Default: 0
    MinValue: 0
    Description: Write units a second that the table is made ready for, from 4000 up. AWS charges once for each increase. 0 leaves it to grow by itself.
  ApiRateLimit:
    Type: Number
    Default: 500
    MinValue: 1
    Description: Requests a second that the API takes before it answers 429.
  ApiBurstLimit:
    Type: Number
    Default: 1000
    MinValue: 1
    Description: Requests that the API takes in one burst.
  LogRetentionDays:
    Type: Number
    Default: 30
    AllowedValues: [1, 3, 5, 7, 14, 30, 60, 90, 180, 365, 731, 1827, 3653]
    Description: How long logs are kept.
  AccessLogs:
    Type: String
    Default: "true"
    AllowedValues: ["true", "false"]
    Description: Log each request at the gateway. This sets the region's API Gateway logging role.
  Tracing:
    Type: String
    Default: "false"
    AllowedValues: ["true", "false"]
    Description: Trace the API and the functions with X-Ray.
  AlarmTopicArn:
    Type: String
    Default: ""
    Description: An SNS topic that alarms notify. Optional.
  PublicUrl:
    Type: String
    Default: ""
    Description: The address that clients use, if a proxy or CDN stands in front of the API. Optional.
  AwsEndpoint:
    Type: String
    Default: ""
    Description: The address of an AWS emulator. Leave it empty on AWS.
  AllowLoopbackWebhooks:
    Type: String
    Default: "false"
    AllowedValues: ["true", "false"]
    Description: Let webhooks and downloads of media go to 127.0.0.1. For the local stack only.

Conditions:
  WithAccessLogs: !Equals [!Ref AccessLogs, "true"]
  WithWorkerLimit: !Not [!Equals [!Ref WorkerConcurrency, "0"]]
  WithWarmTable: !Not [!Equals [!Ref WarmWriteUnits, "0"]]
  WithTracing: !Equals [!Ref Tracing, "true"]
  WithAlarmTopic: !Not [!Equals [!Ref AlarmTopicArn, ""]]

Globals:
  Function:
    Runtime: python3.13
    Architectures: [x86_64]
    CodeUri: functions/
    MemorySize: 1024
    Layers: [!Ref CoreLayer]
    Tracing: !If [WithTracing, Active, PassThrough]
    Environment:
      Variables:
        COPYDESK_TABLE: !Ref Table
        COPYDESK_BUCKET: !Ref StoreBucket
        COPYDESK_LANES: !Ref ImportLanes
        COPYDESK_AWS_ENDPOINT: !Ref AwsEndpoint
        COPYDESK_ALLOW_LOOPBACK_WEBHOOKS: !Ref AllowLoopbackWebhooks
        # Otherwise each cold start reads every package's metadata, to find none.
        PYDANTIC_DISABLE_PLUGINS: "1"

Resources:
  CoreLayer:
    Type: AWS::Serverless::LayerVersion
    Metadata:
      BuildMethod: makefile
      BuildArchitecture: x86_64
    Properties:
      Description: Copydesk's core and its libraries, with bytecode
      ContentUri: layers/core/
      CompatibleRuntimes: [python3.13]
      CompatibleArchitectures: [x86_64]
      RetentionPolicy: Delete

  # Data

  Table:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      WarmThroughput: !If [WithWarmTable, {WriteUnitsPerSecond: !Ref WarmWriteUnits}, !Ref AWS::NoValue]
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      StreamSpecification: {StreamViewType: NEW_AND_OLD_IMAGES}
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
        - {AttributeName: shard, AttributeType: S}
        - {AttributeName: type_shard, AttributeType: S}
        - {AttributeName: created_key, AttributeType: S}
        - {AttributeName: external_id, AttributeType: S}
        - {AttributeName: published_key, AttributeType: S}
        - {AttributeName: due_shard, AttributeType: S}
        - {AttributeName: due_at, AttributeType: S}
      KeySchema:
        - {AttributeName: pk, KeyType: HASH}
        - {AttributeName: sk, KeyType: RANGE}
      GlobalSecondaryIndexes:
        - IndexName: created
          KeySchema:
            - {AttributeName: shard, KeyType: HASH}
            - {AttributeName: created_key, KeyType: RANGE}
          Projection: {ProjectionType: INCLUDE, NonKeyAttributes: [system_name, external_id, uuid]}
        - IndexName: external
          KeySchema:
            - {AttributeName: shard, KeyType: HASH}
            - {AttributeName: external_id, KeyType: RANGE}
          Projection: {ProjectionType: INCLUDE, NonKeyAttributes: [created_key, uuid]}
        - IndexName: published
          KeySchema:
            - {AttributeName: shard, KeyType: HASH}
            - {AttributeName: published_key, KeyType: RANGE}
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: published_by_type
          KeySchema:
            - {AttributeName: type_shard, KeyType: HASH}
            - {AttributeName: published_key, KeyType: RANGE}
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: due
          KeySchema:
            - {AttributeName: due_shard, KeyType: HASH}
            - {AttributeName: due_at, KeyType: RANGE}
          Projection: {ProjectionType: KEYS_ONLY}

  StoreBucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}
      PublicAccessBlockConfiguration:
        {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      # A restored table may point to contents that were removed since, so those stay as long as its backups do.
      VersioningConfiguration: {Status: Enabled}
      LifecycleConfiguration:
        Rules:
          - Id: removed-objects
            Status: Enabled
            NoncurrentVersionExpiration: {NoncurrentDays: 35}
            ExpiredObjectDeleteMarker: true
            AbortIncompleteMultipartUpload: {DaysAfterInitiation: 1}
          - Id: batches
            Status: Enabled
            Prefix: batches/
            ExpirationInDays: 15
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          - Id: sitemaps
            Status: Enabled
            Prefix: sitemaps/
            ExpirationInDays: 30
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          - Id: uploads
            Status: Enabled
            Prefix: uploads/
            ExpirationInDays: 1
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          # Scaled images, which are made again when they are next asked for.
          - Id: renditions
            Status: Enabled
            Prefix: renditions/
            ExpirationInDays: 180
            NoncurrentVersionExpiration: {NoncurrentDays: 1}

  DropBucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    DependsOn: DropQueuePolicy
    Properties:
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}
      PublicAccessBlockConfiguration:
        {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      LifecycleConfiguration:
        Rules:
          - Id: abandoned-uploads
            Status: Enabled
            AbortIncompleteMultipartUpload: {DaysAfterInitiation: 7}
      NotificationConfiguration:
        QueueConfigurations:
          - Event: s3:ObjectCreated:*
            Queue: !GetAtt DropQueue.Arn
            Filter: {S3Key: {Rules: [{Name: prefix, Value: incoming/}]}}

  # The search index. It can be built again from the table, so a replaced object needs no earlier version.
  IndexBucket:
    Type: AWS::S3::Bucket
    # CloudFormation can't delete a bucket that holds objects.
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}
      PublicAccessBlockConfiguration:
        {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}

  # Queues. Each visibility timeout is six times its function's timeout.

  ImportQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: !Ref ImportRetrySeconds
      # A slow message comes again each time that its worker runs out of time. One that makes no progress is given up
      # on by the worker itself, long before this.
      RedrivePolicy: {deadLetterTargetArn: !GetAtt ImportDeadLetters.Arn, maxReceiveCount: 100}

  ImportDeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: 180

  # Apart from the import queue, so that a slow host never holds up documents.
  MediaQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: 1800
      RedrivePolicy: {deadLetterTargetArn: !GetAtt ImportDeadLetters.Arn, maxReceiveCount: 8}

  IndexQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      # Only twice the timeout: while a dead indexer's messages are hidden, its project's index stands still.
      VisibilityTimeout: 240
      RedrivePolicy: {deadLetterTargetArn: !GetAtt IndexDeadLetters.Arn, maxReceiveCount: 20}

  IndexDeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  DropQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: 1800
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetters.Arn, maxReceiveCount: 8}

  DropQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref DropQueue]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          # Naming the bucket here would be a cycle. The function ignores events of any other bucket.
          - Effect: Allow
            Principal: {Service: s3.amazonaws.com}
            Action: sqs:SendMessage
            Resource: !GetAtt DropQueue.Arn
            Condition: {StringEquals: {aws:SourceAccount: !Ref AWS::AccountId}}

  # No dead-letter queue: a timer's item stays due until it is dealt with, and the next tick sends it again.
  TimerQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1200
      VisibilityTimeout: 360

  WebhookQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetters.Arn, maxReceiveCount: 8}

  # Retries, and deliveries to slow receivers, wait here so that they hold up no one else.
  WebhookRetryQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetters.Arn, maxReceiveCount: 16}

  DeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  # API

  Api:
    Type: AWS::Serverless::Api
    Properties:
      StageName: live
      OpenApiVersion: 3.0.1
      EndpointConfiguration: {Type: REGIONAL}
      BinaryMediaTypes: ["*/*"]
      # The functions check tokens themselves. Without an Auth, `sam deploy --guided` asks about that once for each route.
      Auth: {ApiKeyRequired: false}
      TracingEnabled: !If [WithTracing, true, false]
      MethodSettings:
        - HttpMethod: "*"
          ResourcePath: /*
          ThrottlingRateLimit: !Ref ApiRateLimit
          ThrottlingBurstLimit: !Ref ApiBurstLimit
      AccessLogSetting: !If
        - WithAccessLogs
        - DestinationArn: !GetAtt AccessLogGroup.Arn
          Format: >-
            {"requestId":"$context.requestId","time":"$context.requestTime","ip":"$context.identity.sourceIp","method":"$context.httpMethod","route":"$context.resourcePath","status":"$context.status","ms":"$context.responseLatency","bytes":"$context.responseLength"}
        - !Ref AWS::NoValue
      GatewayResponses:
        THROTTLED:
          StatusCode: 429
          ResponseParameters: {Headers: {Retry-After: "'1'"}}
          ResponseTemplates:
            application/json: '{"status":429,"error":"Too Many Requests","error_details":{"message":"Too many requests: try again shortly"}}'
        # What the gateway answers when Lambda throttles it.
        API_CONFIGURATION_ERROR:
          StatusCode: 503
          ResponseParameters: {Headers: {Retry-After: "'2'"}}
          ResponseTemplates:
            application/json: '{"status":503,"error":"Service Unavailable","error_details":{"message":"The service is busy: try again shortly"}}'
        # AWS takes this but sends its own text. The local stack sends this one.
        REQUEST_TOO_LARGE:
          StatusCode: 413
          ResponseTemplates:
            application/json: '{"status":413,"error":"Payload Too Large","error_details":{"message":"The request is too large: keep its body under 4.4 MiB. A larger file goes through /task/uploads"}}'
        DEFAULT_5XX:
          ResponseParameters: {Headers: {Retry-After: "'2'"}}
        MISSING_AUTHENTICATION_TOKEN:
          StatusCode: 405
          ResponseTemplates:
            application/json: '{"status":405,"error":"Method Not Allowed","error_details":{"message":"This route does not take that method"}}'

  AccessLogGroup:
    Type: AWS::Logs::LogGroup
    Condition: WithAccessLogs
    # The stage can log only once the account has the role, and the stage waits for this group.
    DependsOn: GatewayAccount
    Properties: {RetentionInDays: !Ref LogRetentionDays}

  # One setting for the whole region, which other APIs may come to rely on: hence retained.
  GatewayAccount:
    Type: AWS::ApiGateway::Account
    Condition: WithAccessLogs
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties: {CloudWatchRoleArn: !GetAtt GatewayLogRole.Arn}

  GatewayLogRole:
    Type: AWS::IAM::Role
    Condition: WithAccessLogs
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Principal: {Service: apigateway.amazonaws.com}, Action: sts:AssumeRole}
      ManagedPolicyArns:
        - !Sub arn:${AWS::Partition}:iam::aws:policy/service-role/AmazonAPIGatewayPushToCloudWatchLogs

  # Functions. A transaction needs the right to each of its actions; ListBucket turns a missing object's 403 into 404.
  # For a trigger, SAM adds the right to read every queue or stream of the account: each Deny takes the others back.

  DocumentsApi:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: documents_api.handler.handle
      Timeout: 29
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_SEARCH_FUNCTION: !Ref SearchApi
          COPYDESK_IMPORT_QUEUE: !Ref ImportQueue
          COPYDESK_MEDIA_QUEUE: !Ref MediaQueue
          COPYDESK_TIMER_QUEUE: !Ref TimerQueue
          COPYDESK_PUBLIC_URL: !Ref PublicUrl
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:UpdateItem]
              Resource: [!GetAtt Table.Arn, !Sub "${Table.Arn}/index/*"]
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${StoreBucket.Arn}/bodies/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${StoreBucket.Arn}/sitemaps/*"}
            - {Effect: Allow, Action: s3:PutObject, Resource: !Sub "${StoreBucket.Arn}/batches/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${StoreBucket.Arn}/media/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:GetObjectVersion], Resource: !Sub "${StoreBucket.Arn}/uploads/*"}
            - {Effect: Allow, Action: s3:ListBucket, Resource: !GetAtt StoreBucket.Arn}
            - Effect: Allow
              Action: sqs:SendMessage
              Resource: [!GetAtt ImportQueue.Arn, !GetAtt MediaQueue.Arn, !GetAtt TimerQueue.Arn]
            - {Effect: Allow, Action: lambda:InvokeFunction, Resource: !GetAtt SearchApi.Arn}
      Events:
        Get: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/api/{proxy+}", Method: GET}}
        Head: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/api/{proxy+}", Method: HEAD}}
        Options: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/api/{proxy+}", Method: OPTIONS}}
        Post: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/api/{proxy+}", Method: POST}}
        Put: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/api/{proxy+}", Method: PUT}}
        Patch: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/api/{proxy+}", Method: PATCH}}
        Delete: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/api/{proxy+}", Method: DELETE}}
        OtherGet: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/{proxy+}", Method: GET}}
        OtherHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/{proxy+}", Method: HEAD}}
        OtherOptions: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/{proxy+}", Method: OPTIONS}}
        OtherPost: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/{proxy+}", Method: POST}}
        OtherPut: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/{proxy+}", Method: PUT}}
        OtherPatch: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/{proxy+}", Method: PATCH}}
        OtherDelete: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/{proxy+}", Method: DELETE}}

  FilesApi:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: files_api.handler.handle
      Timeout: 29
      MemorySize: 1769 # One whole vCPU, for hashing
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_SEARCH_FUNCTION: !Ref SearchApi
          COPYDESK_TIMER_QUEUE: !Ref TimerQueue
          COPYDESK_PUBLIC_URL: !Ref PublicUrl
      Policies:
        - Statement:
            - Effect: Allow
              Action:
                - dynamodb:GetItem
                - dynamodb:BatchGetItem
                - dynamodb:Query
                - dynamodb:PutItem
                - dynamodb:UpdateItem
                - dynamodb:DeleteItem
                - dynamodb:ConditionCheckItem
              Resource: [!GetAtt Table.Arn, !Sub "${Table.Arn}/index/*"]
            - Effect: Allow
              Action: [s3:GetObject, s3:GetObjectVersion, s3:PutObject, s3:AbortMultipartUpload]
              Resource: [!Sub "${StoreBucket.Arn}/contents/*", !Sub "${StoreBucket.Arn}/uploads/*"]
            # A large config, for its allowed origins.
            - {Effect: Allow, Action: s3:GetObject, Resource: !Sub "${StoreBucket.Arn}/bodies/*/config/*"}
            - {Effect: Allow, Action: s3:ListBucket, Resource: !GetAtt StoreBucket.Arn}
            - {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt TimerQueue.Arn}
            - {Effect: Allow, Action: lambda:InvokeFunction, Resource: !GetAtt SearchApi.Arn}
      Events:
        Root: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /, Method: GET}}
        RootHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /, Method: HEAD}}
        RootOptions: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /, Method: OPTIONS}}
        Health: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /healthcheck, Method: GET}}
        HealthHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /healthcheck, Method: HEAD}}
        HealthOptions: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /healthcheck, Method: OPTIONS}}
        View: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/view/{proxy+}", Method: GET}}
        ViewHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/view/{proxy+}", Method: HEAD}}
        ViewOptions: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/view/{proxy+}", Method: OPTIONS}}
        Dashboard: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /dashboard, Method: GET}}
        DashboardHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /dashboard, Method: HEAD}}
        DashboardOptions: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /dashboard, Method: OPTIONS}}
        DashboardPart: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/dashboard/{proxy+}", Method: GET}}
        DashboardPartHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/dashboard/{proxy+}", Method: HEAD}}
        DashboardPartOptions: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/dashboard/{proxy+}", Method: OPTIONS}}
        RestGet: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/rest/{proxy+}", Method: GET}}
        RestHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/rest/{proxy+}", Method: HEAD}}
        RestOptions: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/rest/{proxy+}", Method: OPTIONS}}
        RestPost: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/rest/{proxy+}", Method: POST}}
        RestPut: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/rest/{proxy+}", Method: PUT}}
        RestPatch: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/rest/{proxy+}", Method: PATCH}}
        RestDelete: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/rest/{proxy+}", Method: DELETE}}
        TaskGet: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/task/{proxy+}", Method: GET}}
        TaskHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/task/{proxy+}", Method: HEAD}}
        TaskOptions: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/task/{proxy+}", Method: OPTIONS}}
        TaskPost: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/task/{proxy+}", Method: POST}}
        TaskPut: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/task/{proxy+}", Method: PUT}}
        TaskPatch: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/task/{proxy+}", Method: PATCH}}
        TaskDelete: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/task/{proxy+}", Method: DELETE}}

  # It serves static files, so it has no policy.
  Console:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: console.handler.handle
      Timeout: 10
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Events:
        Page: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /console, Method: GET}}
        PageHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: /console, Method: HEAD}}
        File: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/console/{proxy+}", Method: GET}}
        FileHead: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/console/{proxy+}", Method: HEAD}}

  ImportWorker:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: import_worker.handler.handle
      Timeout: 60
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_IMPORT_QUEUE: !Ref ImportQueue
          COPYDESK_TIMER_QUEUE: !Ref TimerQueue
      Policies:
        - Statement:
            - Effect: Allow
              Action:
                - dynamodb:GetItem
                - dynamodb:BatchGetItem
                - dynamodb:PutItem
                - dynamodb:UpdateItem
                - dynamodb:DeleteItem
                - dynamodb:ConditionCheckItem
              Resource: !GetAtt Table.Arn
            - {Effect: Allow, Action: sqs:ChangeMessageVisibility, Resource: !GetAtt ImportQueue.Arn}
            - {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt TimerQueue.Arn}
            # Without this, S3 reports a missing body as forbidden.
            - {Effect: Allow, Action: s3:ListBucket, Resource: !GetAtt StoreBucket.Arn}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${StoreBucket.Arn}/bodies/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${StoreBucket.Arn}/batches/*"}
            - {Effect: Deny, Action: [sqs:ReceiveMessage, sqs:DeleteMessage], NotResource: !GetAtt ImportQueue.Arn}
      Events:
        Lanes:
          Type: SQS
          Properties:
            Queue: !GetAtt ImportQueue.Arn
            # One at a time, so that a failing message takes no other job's message with it to the dead letters.
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: !If [WithWorkerLimit, {MaximumConcurrency: !Ref WorkerConcurrency}, !Ref AWS::NoValue]

  ImportFailures:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: import_failures.handler.handle
      Timeout: 30
      MemorySize: 512
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:UpdateItem]
              Resource: !GetAtt Table.Arn
            - {Effect: Deny, Action: [sqs:ReceiveMessage, sqs:DeleteMessage], NotResource: !GetAtt ImportDeadLetters.Arn}
      Events:
        DeadLetters:
          Type: SQS
          Properties:
            Queue: !GetAtt ImportDeadLetters.Arn
            FunctionResponseTypes: [ReportBatchItemFailures]

  MediaServer:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: media_server.handler.handle
      Timeout: 29
      MemorySize: 1769 # One whole vCPU, for scaling
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Policies:
        - Statement:
            - Effect: Allow
              Action: dynamodb:BatchGetItem
              Resource: !GetAtt Table.Arn
              # It answers callers who have no token, so it can read nothing but media.
              Condition: {"ForAllValues:StringLike": {"dynamodb:LeadingKeys": ["*#media#*"]}}
            - {Effect: Allow, Action: s3:GetObject, Resource: !Sub "${StoreBucket.Arn}/media/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${StoreBucket.Arn}/renditions/*"}
            - {Effect: Allow, Action: s3:ListBucket, Resource: !GetAtt StoreBucket.Arn}
      Events:
        Get: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/media/{proxy+}", Method: GET}}
        Head: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/media/{proxy+}", Method: HEAD}}
        Options: {Type: Api, Properties: {RestApiId: !Ref Api, Path: "/media/{proxy+}", Method: OPTIONS}}

  MediaWorker:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: media_worker.handler.handle
      Timeout: 300
      # A lane goes on through the function's own queue, far more often than loop detection allows.
      RecursiveLoop: Allow
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_MEDIA_QUEUE: !Ref MediaQueue
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:BatchGetItem]
              Resource: !GetAtt Table.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem, dynamodb:UpdateItem]
              Resource: !GetAtt Table.Arn
              # It decodes strangers' files, so it can change nothing but media and jobs.
              Condition: {"ForAllValues:StringLike": {"dynamodb:LeadingKeys": ["*#media*", "*#job*"]}}
            - Effect: Allow
              Action: s3:GetObject
              Resource: [!Sub "${StoreBucket.Arn}/batches/*", !Sub "${StoreBucket.Arn}/bodies/*/config/*"]
            - Effect: Allow
              Action: s3:PutObject
              Resource: [!Sub "${StoreBucket.Arn}/media/*", !Sub "${StoreBucket.Arn}/bodies/*/logs/*"]
            - {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt MediaQueue.Arn}
            - {Effect: Deny, Action: [sqs:ReceiveMessage, sqs:DeleteMessage], NotResource: !GetAtt MediaQueue.Arn}
      Events:
        Lanes:
          Type: SQS
          Properties:
            Queue: !GetAtt MediaQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            # So that many projects' downloads leave the APIs their share of Lambda.
            ScalingConfig: {MaximumConcurrency: 16}

  DropIngest:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: drop_ingest.handler.handle
      Timeout: 300
      MemorySize: 1769
      # A long drop continues through its own queue, far more often than loop detection allows.
      RecursiveLoop: Allow
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_DROP_BUCKET: !Ref DropBucket
          COPYDESK_DROP_QUEUE: !Ref DropQueue
          COPYDESK_IMPORT_QUEUE: !Ref ImportQueue
      Policies:
        - Statement:
            - Effect: Allow
              Action:
                - dynamodb:GetItem
                - dynamodb:BatchGetItem
                - dynamodb:Query
                - dynamodb:PutItem
                - dynamodb:UpdateItem
                - dynamodb:ConditionCheckItem
              Resource: !GetAtt Table.Arn
            - {Effect: Allow, Action: [s3:GetObject, s3:GetObjectVersion], Resource: !Sub "${DropBucket.Arn}/incoming/*"}
            - {Effect: Allow, Action: s3:PutObject, Resource: !Sub "${DropBucket.Arn}/results/*"}
            - {Effect: Allow, Action: s3:PutObject, Resource: !Sub "${StoreBucket.Arn}/batches/*"}
            - Effect: Allow
              Action: [s3:GetObject, s3:PutObject, s3:AbortMultipartUpload]
              Resource: !Sub "${StoreBucket.Arn}/contents/*"
            - {Effect: Allow, Action: s3:ListBucket, Resource: [!GetAtt DropBucket.Arn, !GetAtt StoreBucket.Arn]}
            - {Effect: Allow, Action: sqs:SendMessage, Resource: [!GetAtt ImportQueue.Arn, !GetAtt DropQueue.Arn]}
            - {Effect: Deny, Action: [sqs:ReceiveMessage, sqs:DeleteMessage], NotResource: !GetAtt DropQueue.Arn}
      Events:
        Drops:
          Type: SQS
          Properties:
            Queue: !GetAtt DropQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            # So that syncing a large archive leaves the APIs their share of Lambda.
            ScalingConfig: {MaximumConcurrency: 16}

  Scheduler:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: scheduler.handler.handle
      Timeout: 60
      MemorySize: 512
      # A long clean-up, or a timer that came early, goes on through the function's own queue.
      RecursiveLoop: Allow
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_IMPORT_QUEUE: !Ref ImportQueue
          COPYDESK_MEDIA_QUEUE: !Ref MediaQueue
          COPYDESK_TIMER_QUEUE: !Ref TimerQueue
      Policies:
        - Statement:
            - Effect: Allow
              Action:
                - dynamodb:GetItem
                - dynamodb:BatchGetItem
                - dynamodb:Query
                - dynamodb:PutItem
                - dynamodb:UpdateItem
                - dynamodb:DeleteItem
                - dynamodb:ConditionCheckItem
              Resource: [!GetAtt Table.Arn, !Sub "${Table.Arn}/index/due"]
            # It hands a large undo's documents to the workers.
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${StoreBucket.Arn}/batches/*"}
            - {Effect: Allow, Action: s3:GetObject, Resource: !Sub "${StoreBucket.Arn}/bodies/*"}
            - Effect: Allow
              Action: s3:DeleteObject
              Resource: [!Sub "${StoreBucket.Arn}/contents/*", !Sub "${StoreBucket.Arn}/bodies/*"]
            - {Effect: Allow, Action: s3:ListBucket, Resource: !GetAtt StoreBucket.Arn}
            - Effect: Allow
              Action: sqs:SendMessage
              Resource: [!GetAtt ImportQueue.Arn, !GetAtt MediaQueue.Arn, !GetAtt TimerQueue.Arn]
            - {Effect: Deny, Action: [sqs:ReceiveMessage, sqs:DeleteMessage], NotResource: !GetAtt TimerQueue.Arn}
      Events:
        Tick:
          Type: ScheduleV2
          # SAM's own name for it would be the same in every stack, and a region takes it only once.
          Properties: {ScheduleExpression: rate(1 minute), Input: '{"tick": true}', OmitName: true}
        Timers:
          Type: SQS
          Properties:
            Queue: !GetAtt TimerQueue.Arn
            FunctionResponseTypes: [ReportBatchItemFailures]
            # So that clearing up after a mass deletion leaves the APIs their share of Lambda.
            ScalingConfig: {MaximumConcurrency: 16}

  Notifier:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: notifier.handler.handle
      Timeout: 120
      MemorySize: 512
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_DROP_BUCKET: !Ref DropBucket
          COPYDESK_WEBHOOK_QUEUE: !Ref WebhookQueue
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:PutItem]
              Resource: !GetAtt Table.Arn
            - {Effect: Allow, Action: s3:GetObject, Resource: !Sub "${StoreBucket.Arn}/bodies/*"}
            - {Effect: Allow, Action: s3:PutObject, Resource: !Sub "${StoreBucket.Arn}/bodies/*/events/*"}
            - {Effect: Allow, Action: s3:PutObject, Resource: !Sub "${DropBucket.Arn}/results/*"}
            - {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt WebhookQueue.Arn}
            - {Effect: Deny, Action: [dynamodb:GetRecords, dynamodb:GetShardIterator], NotResource: !GetAtt Table.StreamArn}
      Events:
        Changes:
          Type: DynamoDB
          Properties:
            Stream: !GetAtt Table.StreamArn
            StartingPosition: TRIM_HORIZON
            BatchSize: 500
            BisectBatchOnFunctionError: true
            DestinationConfig: {OnFailure: {Type: SQS, Destination: !GetAtt DeadLetters.Arn}}
            FilterCriteria:
              Filters:
                - Pattern: '{"dynamodb": {"Keys": {"sk": {"S": ["head", "job", "media"]}}}}'

  WebhookSender:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: webhook_sender.handler.handle
      Timeout: 30
      MemorySize: 512
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_WEBHOOK_RETRY_QUEUE: !Ref WebhookRetryQueue
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt Table.Arn
              # It talks to strangers, so it is kept to its notes on them.
              Condition: {"ForAllValues:StringLike": {"dynamodb:LeadingKeys": ["*#receiver#*"]}}
            - {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt WebhookRetryQueue.Arn}
            - {Effect: Allow, Action: sqs:ChangeMessageVisibility, Resource: !GetAtt WebhookRetryQueue.Arn}
            - Effect: Deny
              Action: [sqs:ReceiveMessage, sqs:DeleteMessage]
              NotResource: [!GetAtt WebhookQueue.Arn, !GetAtt WebhookRetryQueue.Arn]
      Events:
        FirstTries:
          Type: SQS
          Properties:
            Queue: !GetAtt WebhookQueue.Arn
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: 6}
        Retries:
          Type: SQS
          Properties:
            Queue: !GetAtt WebhookRetryQueue.Arn
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: 4}

  # The two APIs hand it their search routes. The gateway can't: it allows no `/api/{version}` beside `/api/{proxy+}`.
  SearchApi:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: search_api.handler.handle
      Timeout: 26
      MemorySize: 1769
      EphemeralStorage: {Size: 10240}
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_INDEX_BUCKET: !Ref IndexBucket
          COPYDESK_INDEX_QUEUE: !Ref IndexQueue
          COPYDESK_PUBLIC_URL: !Ref PublicUrl
      Policies:
        - Statement:
            - {Effect: Allow, Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:Query], Resource: !GetAtt Table.Arn}
            - Effect: Allow
              Action: s3:GetObject
              Resource: [!Sub "${IndexBucket.Arn}/*", !Sub "${StoreBucket.Arn}/bodies/*", !Sub "${StoreBucket.Arn}/contents/*"]
            - {Effect: Allow, Action: s3:ListBucket, Resource: [!GetAtt IndexBucket.Arn, !GetAtt StoreBucket.Arn]}
            - {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt IndexQueue.Arn}

  IndexFeed:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: index_feed.handler.handle
      Timeout: 60
      MemorySize: 256
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_INDEX_QUEUE: !Ref IndexQueue
      Policies:
        - Statement:
            - {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt IndexQueue.Arn}
            - {Effect: Deny, Action: [dynamodb:GetRecords, dynamodb:GetShardIterator], NotResource: !GetAtt Table.StreamArn}
      Events:
        Changes:
          Type: DynamoDB
          Properties:
            Stream: !GetAtt Table.StreamArn
            StartingPosition: TRIM_HORIZON
            BatchSize: 1000
            # A commit costs the same for one document as for hundreds.
            MaximumBatchingWindowInSeconds: 1
            BisectBatchOnFunctionError: true
            DestinationConfig: {OnFailure: {Type: SQS, Destination: !GetAtt DeadLetters.Arn}}
            FilterCriteria:
              Filters:
                - Pattern: '{"dynamodb": {"Keys": {"sk": {"S": ["head", "file", "media", "project", "file-types"]}}}}'

  Indexer:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: indexer.handler.handle
      Timeout: 120
      MemorySize: 1769
      EphemeralStorage: {Size: 10240}
      # A build goes on through the function's own queue, far more often than loop detection allows.
      RecursiveLoop: Allow
      LoggingConfig: {LogGroup: !Ref FunctionLogGroup}
      Environment:
        Variables:
          COPYDESK_INDEX_BUCKET: !Ref IndexBucket
          COPYDESK_INDEX_QUEUE: !Ref IndexQueue
      Policies:
        - Statement:
            - {Effect: Allow, Action: [dynamodb:GetItem, dynamodb:BatchGetItem], Resource: !GetAtt Table.Arn}
            - {Effect: Allow, Action: dynamodb:Query, Resource: !Sub "${Table.Arn}/index/created"}
            - Effect: Allow
              Action: s3:GetObject
              Resource: [!Sub "${StoreBucket.Arn}/bodies/*", !Sub "${StoreBucket.Arn}/contents/*"]
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject, s3:DeleteObject], Resource: !Sub "${IndexBucket.Arn}/*"}
            - {Effect: Allow, Action: s3:ListBucket, Resource: [!GetAtt IndexBucket.Arn, !GetAtt StoreBucket.Arn]}
            - {Effect: Allow, Action: [sqs:SendMessage, sqs:ChangeMessageVisibility], Resource: !GetAtt IndexQueue.Arn}
            - {Effect: Deny, Action: [sqs:ReceiveMessage, sqs:DeleteMessage], NotResource: !GetAtt IndexQueue.Arn}
      Events:
        Work:
          Type: SQS
          Properties:
            Queue: !GetAtt IndexQueue.Arn
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: 4}

  FunctionLogGroup:
    Type: AWS::Logs::LogGroup
    Properties: {RetentionInDays: !Ref LogRetentionDays}

  # Monitoring

  DeadLettersAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A drop, a webhook or a stretch of the table's stream was given up on.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{Name: QueueName, Value: !GetAtt DeadLetters.QueueName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 0
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  ImportDeadLettersAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A worker failed on one message too often, and its job failed.
      Namespace: Copydesk
      MetricName: JobsGivenUp
      Dimensions: [{Name: service, Value: copydesk}]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 0
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  ImportQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: An import has waited for more than an hour.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt ImportQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 3600
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  DropQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A drop has waited for more than an hour.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt DropQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 3600
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  MediaQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A media job has waited for its turn for more than an hour.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt MediaQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 3600
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  IndexQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A change has waited for more than an hour to be indexed.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt IndexQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 3600
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  IndexDeadLettersAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Changes could not be indexed. Mend the cause, then run `copydesk reindex`.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{Name: QueueName, Value: !GetAtt IndexDeadLetters.QueueName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 0
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  WebhookBacklogAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: 60,000 webhooks wait for a retry. At about 120,000, all receivers' retries are held up.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesNotVisible
      Dimensions: [{Name: QueueName, Value: !GetAtt WebhookRetryQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 60000
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  StreamAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Events and webhooks are more than five minutes behind. The stream keeps a change for 24 hours.
      Namespace: AWS/Lambda
      MetricName: IteratorAge
      Dimensions: [{Name: FunctionName, Value: !Ref Notifier}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 300000
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  ServerErrorsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: The API answered 5xx five times in five minutes.
      Namespace: AWS/ApiGateway
      MetricName: 5XXError
      # SAM names the API after the stack.
      Dimensions: [{Name: ApiName, Value: !Ref AWS::StackName}]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 5
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [WithAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  Dashboard:
    Type: AWS::CloudWatch::Dashboard
    Properties:
      DashboardBody: !Sub |
        {"widgets": [
          {"type": "metric", "width": 12, "height": 6, "properties": {"title": "Requests", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
            ["AWS/ApiGateway", "Count", "ApiName", "${AWS::StackName}"], [".", "4XXError", ".", "."], [".", "5XXError", ".", "."]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {"title": "Latency (ms)", "region": "${AWS::Region}", "metrics": [
            ["AWS/ApiGateway", "Latency", "ApiName", "${AWS::StackName}", {"stat": "p50"}], ["...", {"stat": "p99"}]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {"title": "Import entries", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
            ["Copydesk", "EntriesImported", "service", "copydesk"], [".", "EntriesFailed", ".", "."], [".", "JobsFailed", ".", "."], [".", "MediaImported", ".", "."], [".", "MediaFailed", ".", "."]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {"title": "Oldest message (s)", "region": "${AWS::Region}", "stat": "Maximum", "metrics": [
            ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${ImportQueue.QueueName}"], ["...", "${DropQueue.QueueName}"], ["...", "${MediaQueue.QueueName}"], ["...", "${IndexQueue.QueueName}"], ["...", "${WebhookQueue.QueueName}"]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {"title": "Stream lag (ms) and dead letters", "region": "${AWS::Region}", "stat": "Maximum", "metrics": [
            ["AWS/Lambda", "IteratorAge", "FunctionName", "${Notifier}"],
            ["AWS/SQS", "ApproximateNumberOfMessagesVisible", "QueueName", "${DeadLetters.QueueName}", {"yAxis": "right"}]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {"title": "Table", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
            ["AWS/DynamoDB", "ConsumedWriteCapacityUnits", "TableName", "${Table}"], [".", "ConsumedReadCapacityUnits", ".", "."], [".", "WriteThrottleEvents", ".", "."]]}}
        ]}

Outputs:
  ApiUrl:
    Description: The address for COPYDESK_URL
    Value: !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}/live
  ConsoleUrl:
    Value: !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}/live/console/
  ApiId:
    Value: !Ref Api
  TableName:
    Value: !Ref Table
  StoreBucketName:
    Value: !Ref StoreBucket
  DropBucketName:
    Description: Copy files to incoming/ here
    Value: !Ref DropBucket
  IndexBucketName:
    Value: !Ref IndexBucket
  DeadLettersUrl:
    Value: !Ref DeadLetters
